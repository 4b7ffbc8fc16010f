#!/usr/bin/env python3
"""Switches each move of the main model off in turn, and prints the table of docs/sampler.md.

An entry is the slowest quantity's effective draws per processor second, as a multiple of that with
all moves. A quantity that stays at its start counts as 0. It needs numpy and pandas.
"""

import argparse
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compare import CONFIGS, ROOT, Argument, Bench, Fit
from shock_problems import Problem, districts, real

Case = tuple[Path, list[Argument]]


def rate(fit: Fit) -> float:
    rows = fit.summary["parameters"].values()
    if any(row["sd"] > 0 and not row["ess_bulk"] for row in rows):
        return 0
    return fit.ess / fit.processor_seconds


def problems(bench: Bench) -> dict[str, Case]:
    hungary = ROOT / "data" / "hungary"
    chickenpox = hungary / "chickenpox.csv"
    counties: list[Argument] = ["--units", hungary / "counties.csv"]
    network: list[Argument] = ["--config", CONFIGS / "network.ini", "--chains", 2]
    outbreak: list[Argument] = ["--truth", "lambda=0.35,1,0.35", "--truth", "changepoints=39,55"]
    hubs: list[Argument] = ["--n-units", 100, "--steps", 208, "--n-edges", 150, "--unit-effects"]
    hubs += ["--family", "negbin", "--truth", "unit_sd=1.2", "--truth", "overdispersion=0.12"]
    found: dict[str, Case] = {
        "cities": (bench.simulate("cities15"), ["--draws", 1500]),
        "outbreak": (bench.simulate("cities15", *outbreak), ["--draws", 500]),
        "hungary": (
            chickenpox,
            [*counties, "--family", "negbin", "--graph", "none", "--draws", 700],
        ),
        "hubs": (
            bench.simulate("districts400", *hubs),
            ["--family", "negbin", "--unit-effects", "--chains", 2, "--draws", 1000],
        ),
        "cities-shocks": (bench.simulate("cities15"), ["--shocks", "--chains", 2, "--draws", 1500]),
        "districts": (
            bench.simulate("districts400", "--n-units", 100, "--n-edges", 200),
            ["--chains", 2, "--draws", 600],
        ),
    }
    if bench.german:
        units = districts(bench.german, ("09",))
        salmonella, covid = (Problem(bench.work / name) for name in ("salmonella", "covid"))
        real(salmonella, bench.german / "salmonella.csv", units, 40, 1)
        real(covid, bench.german / "covid.csv", units)
        places: list[Argument] = ["--units", salmonella.units]
        plain: list[Argument] = [*places, "--family", "negbin", "--chains", 2, "--draws", 700]
        shocks: list[Argument] = [*places, *network, "--warmup", 120, "--draws", 500]
        found["plain"] = salmonella.counts, plain
        found["effects"] = salmonella.counts, [*plain, "--unit-effects"]
        found["salmonella"] = salmonella.counts, shocks
        found["covid"] = covid.counts, shocks
    return found


def column(bench: Bench, name: str, case: Case) -> dict[str, str]:
    def fit(change: list[Argument]) -> Fit:
        return bench.fit(f"{name}-{change[1]}", case[0], *case[1], "--threads", 1, *change)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        # Two seeds show how much of a difference is chance.
        first, second = pool.map(fit, (["--seed", 1], ["--seed", 2]))
        usual = (rate(first) + rate(second)) / 2
        shares = first.summary["timing"]["move_shares"]
        # edge_delete goes with edge_add.
        moves = [move for move, share in shares.items() if share > 0 and move != "edge_delete"]
        if "edge_block" in shares:  # Its time is under edge_add.
            moves.append("edge_block")
        fits = pool.map(fit, [["--disable-move", move] for move in moves])
        ratios = {move: rate(without) / usual for move, without in zip(moves, fits, strict=True)}
    entries = {
        "All moves: ESS": f"{first.ess:.0f}; {second.ess:.0f}",
        **{f"`{move}`": f"{ratio:.2f}" for move, ratio in ratios.items()},
    }
    print(name, entries, flush=True)
    return entries


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of the table's columns (default: all)")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--german", type=Path, help="has the diseases and districts")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.build, Path(scratch), None, args.german)
        cases = problems(bench)
        for name in set(args.names) - set(cases):
            parser.error(f"{name} is not one of {', '.join(cases)}")
        table = {name: column(bench, name, cases[name]) for name in args.names or cases}
    print(f"\n| Without | {' | '.join(table)} |\n{'|---' * (len(table) + 1)}|")
    for row in sorted({row for entries in table.values() for row in entries}):
        print(f"| {row} | {' | '.join(entries.get(row, '') for entries in table.values())} |")


if __name__ == "__main__":
    main()
