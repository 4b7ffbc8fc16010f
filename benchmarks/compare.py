#!/usr/bin/env python3
"""Measures the main model beside its peers, in one run. Keep the machine otherwise idle.

The peers need R with posterior, rjags, surveillance and igraph.
docs/performance.md has the results.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CONFIGS = ROOT / "configs"
TWO_RANKS = ["mpirun", "-np", "2"]
Argument = str | Path | float


def run(*command: Argument) -> tuple[str, float]:
    """Returns standard output, and the peak memory of the largest process in MB."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen([str(part) for part in command], stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 75):
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
        return out.read(), usage.ru_maxrss / 1024


def peer(script: str, pattern: str, *arguments: Argument) -> float:
    text, _ = run("Rscript", ROOT / "benchmarks" / "peers" / script, *arguments)
    return float(re.findall(pattern + r":? ([0-9.]+)", text)[0])


@dataclass
class Fit:
    path: Path
    seconds: float
    megabytes: float
    summary: dict[str, Any]

    def column(self, key: str) -> list[float]:
        return [row[key] for row in self.summary["parameters"].values() if row[key] is not None]

    @property
    def ess(self) -> float:
        return min(self.column("ess_bulk"))

    @property
    def sampling(self) -> float:
        return float(self.summary["timing"]["sampling_seconds"])

    def __str__(self) -> str:
        return (
            f"{self.seconds:6.1f} s, R-hat {max(self.column('rhat')):.3f}, ESS {self.ess:.0f}, "
            f"{self.megabytes:.0f} MB, converged {self.summary['converged']}"
        )


@dataclass
class Bench:
    build: Path
    work: Path
    reference: Path | None
    german: Path | None

    def epiweave(self, *arguments: Argument) -> str:
        return run(self.build / "epiweave", *arguments)[0]

    def simulate(self, config: str, *options: Argument) -> Path:
        if self.reference and not options:
            return self.reference / f"{config}.csv"
        path = self.work / ("".join(map(str, (config, *options))).replace(".", "") + ".csv")
        ini = CONFIGS / f"{config}.ini"
        self.epiweave("simulate", "--config", ini, "--out", path, "--force", *options)
        return path

    def fit(self, name: str, counts: Path, *options: Argument, mpi: bool = False) -> Fit:
        path = self.work / f"{name}.h5"
        start = time.monotonic()
        launch = [*(TWO_RANKS if mpi else []), str(self.build / "epiweave")]
        _, megabytes = run(*launch, "fit", "--counts", counts, "--out", path, "--force", *options)
        seconds = time.monotonic() - start
        return Fit(path, seconds, megabytes, json.loads(self.epiweave("summary", path, "--json")))

    def fit_german(self, name: str, disease: str, *options: Argument) -> Fit:
        assert self.german
        counts, units = self.german / f"{disease}.csv", self.german / "districts.csv"
        return self.fit(f"{name}-{disease}", counts, "--units", units, *options, mpi=True)

    def recovery(self, fit: Fit, edges: Path) -> str:
        return self.epiweave("graph", "compare", fit.path, edges)


def cities(bench: Bench) -> None:
    """15 cities: ESS per second on one core. Ours includes warm-up and writing the result."""
    counts = bench.simulate("cities15")
    common: list[Argument] = ["--config", CONFIGS / "cities15.ini", "--threads", 1]
    ours = bench.fit("cities", counts, *common, "--draws", 10000)
    published = bench.fit("published", counts, *common, "--sampler", "published")
    peers = {
        "JAGS": peer("jags.R", "second", counts, 2000),
        "R baseline": peer("single_edge_sampler.R", "second", counts, 30),
    }
    rates = {"epiweave": ours.ess / ours.seconds, "published": published.ess / published.seconds}
    for name, rate in (rates | peers).items():
        print(f"{name:12} {rate:9.2f} ESS/s {rate / max(peers.values()):9.1f} x the faster peer")


def districts(bench: Bench) -> None:
    """400 districts, everything free, 4 chains on 2 ranks, to ESS 400 and R-hat 1.01."""
    counts = bench.simulate("districts400")
    ours = bench.fit("districts", counts, "--target-ess", 400, mpi=True)
    print(f"epiweave  {ours}")
    print(bench.recovery(ours, counts.with_name(counts.stem + "-edges.csv")))
    # When R-hat first falls to 1.01 is much a matter of luck.
    for seed in (2, 3):
        again = bench.fit("again", counts, "--target-ess", 400, "--seed", seed, mpi=True)
        print(f"--seed {seed}  {again}")
    length: list[Argument] = ["--sampler", "published", "--warmup", 5000, "--draws", 200]
    print(f"published {bench.fit('published', counts, *length, '--thin', 25, mpi=True)}")


def variants(bench: Bench) -> None:
    """The same on other simulated problems."""
    for options in ("--seed 2", "--n-edges 400", "--truth migration=0.05"):
        counts = bench.simulate("districts400", *options.split())
        fit = bench.fit("variant", counts, "--target-ess", 400, "--max-time", 600, mpi=True)
        print(f"{options:24}{fit}", flush=True)


def dense(bench: Bench) -> None:
    """The same with 1,600 edges."""
    counts = bench.simulate("districts400", "--n-edges", 1600)
    print(bench.fit("dense", counts, "--target-ess", 400, "--max-time", 7200, mpi=True))


def threads(bench: Bench) -> None:
    """One chain on 1 and 2 threads: the best of three turns each."""
    for config, draws in (("districts400", 300), ("cities15", 3000)):
        counts = bench.simulate(config)
        length: list[Argument] = ["--chains", 1, "--draws", draws, "--thin", 1]
        fit = partial(bench.fit, "threads", counts, *length, "--threads")
        times, exports = [], set()
        for _ in range(3):
            for count in (1, 2):
                done = fit(count)
                times.append(done.sampling)
                exports.add(bench.epiweave("export", done.path, "--what", "draws"))
            with ThreadPoolExecutor() as pool:
                twins = [
                    pool.submit(bench.fit, name, counts, *length, "--threads", 1) for name in "ab"
                ]
            times.append(sum(twin.result().sampling for twin in twins) / 4)
        one, two, ideal = (min(times[k::3]) for k in range(3))
        print(
            f"{config:14}{one:.2f} s and {two:.2f} s: {one / two:.2f} x, identical draws "
            f"{len(exports) == 1}; two separate processes gain {one / ideal:.2f} x"
        )


def sizes(bench: Bench) -> None:
    """Time per step of one chain on one thread, and its memory."""
    for units, steps in ((400, 600), (400, 6000), (4000, 600)):
        size: list[Argument] = ["--n-units", units, "--steps", steps, "--n-edges", 2 * units]
        length: list[Argument] = ["--chains", 1, "--warmup", 100, "--draws", 20, "--thin", 1]
        fit = bench.fit("size", bench.simulate("districts400", *size), *length, "--threads", 1)
        print(f"{units:5} x {steps:4}: {1000 * fit.sampling / 20:7.1f} ms, {fit.megabytes:.0f} MB")


def kernels(bench: Bench) -> None:
    """Kernels over 400 units, in single precision, against the plain ones and the measured peak."""
    flags = ["--benchmark_format=json", "--benchmark_min_time=0.2", "--benchmark_filter=AVX|plain"]
    text, _ = run(bench.build / "benchmark_kernels", *flags)
    rows = {row["name"]: row for row in json.loads(text)["benchmarks"]}
    for name, row in rows.items():
        if name.startswith("peak"):
            print(f"{name:28}{row['flops'] / 1e9:6.1f} GFLOP/s")
        elif name.endswith("/400") and "plain" not in name:
            target = name.split("/")[2]
            peak, plain = rows[f"peak/{target}"], rows[name.replace(target, "plain")]
            print(
                f"{name:28}{row['cells'] / 1e9:6.2f} G cells/s, "
                f"{row['flops'] / peak['flops']:.0%} of peak "
                f"({rows[name[:-3] + '1']['flops'] / peak['flops']:.0%} in cache), "
                f"{row['cells'] / plain['cells']:.0f} x plain"
            )


def networks(bench: Bench) -> None:
    """German data, with an inferred graph, on 2 ranks."""
    assert bench.german
    for disease in ("salmonella", "norovirus"):
        options: list[Argument] = ["--config", CONFIGS / "germany.ini", "--max-time", 600]
        fit = bench.fit_german("network", disease, *options)
        print(f"germany.ini, {disease:12} {fit}")


def defaults(bench: Bench) -> None:
    """German data, with an inferred graph and no option but the family, on 2 ranks."""
    print(f"salmonella {bench.fit_german('default', 'salmonella', '--family', 'negbin')}")


def forecasts(bench: Bench) -> None:
    """German data: log score of the last 52 weeks, on 2 ranks."""
    assert bench.german
    units, borders = bench.german / "districts.csv", bench.german / "borders.csv"
    for disease in ("salmonella", "norovirus", "measles"):
        counts = bench.german / f"{disease}.csv"
        print(
            f"{disease:11}hhh4     {peer('hhh4.R', 'log score', counts, units, borders, 'random')}"
        )
        short = ["--graph", "infer", "--chains", "1", "--draws", "100"]
        for name, graph in (("borders", ["--graph", str(borders)]), ("inferred", short)):
            options: list[Argument] = ["--config", CONFIGS / "forecast.ini", "--holdout", 52]
            fit = bench.fit_german(name, disease, *options, *graph)
            print(f"{disease:11}{name:9}{fit.summary['holdout']['log_score']:.4f} {fit}")


SIMULATED = [cities, districts, variants, dense, threads, sizes, kernels]
GERMAN = [networks, defaults, forecasts]


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {part.__name__: part for part in SIMULATED + GERMAN}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--reference", type=Path, help="has cities15.csv and districts400.csv")
    parser.add_argument("--german", type=Path, help="has the diseases, districts and borders")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the fits")
    options = parser.parse_args()
    usable = [part.__name__ for part in SIMULATED + (GERMAN if options.german else [])]
    for name in set(options.parts) - set(usable):
        parser.error(f"{name} needs --german" if name in parts else f"there is no part {name}")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    with tempfile.TemporaryDirectory() as scratch:
        work = options.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        for name in options.parts or usable:
            print(f"\n== {parts[name].__doc__}", flush=True)
            parts[name](Bench(options.build, work, options.reference, options.german))


if __name__ == "__main__":
    main()
