#!/usr/bin/env python3
"""Switches each move of the main model off in turn.

It prints the slowest quantity's effective draws per processor second, as a multiple of that with
all moves. A quantity that stays at its start counts as 0. It needs numpy and pandas.
"""

import argparse
import resource
import tempfile
from pathlib import Path

from compare import CONFIGS, ROOT, Argument, Bench, Fit
from shock_problems import Problem, districts, real


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def rate(bench: Bench, counts: Path, options: list[Argument]) -> tuple[float, Fit]:
    start = processor_seconds()
    fit = bench.fit("moves", counts, "--threads", 1, *options)
    rows = fit.summary["parameters"].values()
    stuck = any(row["sd"] > 0 and not row["ess_bulk"] for row in rows)
    return (0 if stuck else fit.ess / (processor_seconds() - start)), fit


def problems(bench: Bench) -> dict[str, tuple[Path, list[Argument]]]:
    found: dict[str, tuple[Path, list[Argument]]] = {
        "cities": (bench.simulate("cities15"), ["--draws", 2000]),
        "districts": (
            bench.simulate("districts400", "--n-units", 100, "--n-edges", 200),
            ["--draws", 500],
        ),
    }
    if bench.german:
        bavaria = Problem(bench.work / "bavaria")
        real(bavaria, bench.german / "salmonella.csv", districts(bench.german, ("09",)), 0, 0)
        for config, draws in (("germany", 700), ("network", 400)):
            model: list[Argument] = [
                "--config",
                CONFIGS / f"{config}.ini",
                "--units",
                bavaria.units,
            ]
            found[config] = bavaria.counts, [*model, "--chains", 2, "--draws", draws]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of cities, districts, germany and network")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--german", type=Path, help="has salmonella.csv and districts.csv")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.build, Path(scratch), None, args.german)
        for name, (counts, options) in problems(bench).items():
            if args.names and name not in args.names:
                continue
            # Two seeds show how much of a difference is chance.
            first, fit = rate(bench, counts, options)
            second, _ = rate(bench, counts, [*options, "--seed", 2])
            print(f"== {name}: {first:.2f} and {second:.2f} per second; {fit}", flush=True)
            shares = fit.summary["timing"]["move_shares"]
            for move in fit.summary["sampler_plan"]["moves"]:
                # That one goes with edge_add.
                if move == "edge_delete" or shares[move] == 0:
                    continue
                without, _ = rate(bench, counts, [*options, "--disable-move", move])
                ratio = 2 * without / (first + second)
                print(f"{move:26}{ratio:5.2f}; it took {shares[move]:.0%} of the time", flush=True)


if __name__ == "__main__":
    main()
