#!/usr/bin/env python3
"""Measures the main model beside its peers, in one run. Keep the machine otherwise idle.

The peers need R with posterior, rjags, surveillance and igraph.
docs/performance.md has the results.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CONFIGS = ROOT / "configs"
DISEASES = ["tick-borne-encephalitis", "chickenpox", "salmonella", "norovirus", "measles", "covid"]
TWO_RANKS = ["mpirun", "-np", "2"]
COMMON_TRUTHS = ["gamma=1.151293,0.25,0.75", "lambda=0.35,0.6,0.35", "changepoints=39,49"]
SHOCKS = ["edge_weight=0.05", "steady_share=0.3", "local_sd=0.3", "local_drift=0.1"]
SHOCKS += ["national_sd=0.15", "national_drift=0.1", "national_persistence=0.6"]
SHOCKS += ["shock_persistence=0.5", "drift_persistence=0.95"]
Argument = str | Path | float


def run(*command: Argument) -> tuple[str, resource.struct_rusage]:
    """Returns standard output, and what the command used."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen([str(part) for part in command], stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 75):
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
        return out.read(), usage


def peer(script: str, pattern: str, *arguments: Argument) -> float:
    text, _ = run("Rscript", ROOT / "benchmarks" / "peers" / script, *arguments)
    return float(re.findall(pattern + r":? ([0-9.]+)", text)[0])


@dataclass
class Fit:
    path: Path
    seconds: float
    processor_seconds: float
    megabytes: float  # The peak of the largest process.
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
        if not self.column("rhat"):
            return f"{self.seconds:6.1f} s, too few draws, {self.megabytes:.0f} MB"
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
    diseases: Sequence[str] = tuple(DISEASES)
    patience: float = 10

    @cached_property
    def hhh4(self) -> float:
        """Its seconds on salmonella, with random effects."""
        assert self.german
        files = [self.german / f"{name}.csv" for name in ("salmonella", "districts", "borders")]
        seconds = peer("hhh4.R", "converged [A-Z]+,", *files, "random")
        print(f"hhh4 {seconds:.1f} s", flush=True)
        return seconds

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
        _, usage = run(*launch, "fit", "--counts", counts, "--out", path, "--force", *options)
        seconds = time.monotonic() - start
        summary = json.loads(self.epiweave("summary", path, "--json"))
        return Fit(path, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, summary)

    def fit_german(self, name: str, disease: str, *options: Argument) -> Fit:
        """Prints how far it gets within `patience`."""
        assert self.german
        counts, units = self.german / f"{disease}.csv", self.german / "districts.csv"
        # A fit stops sampling at nine tenths of its limit, and needs less than the rest to finish.
        limit: list[Argument] = ["--max-time", 1.07 * self.patience * self.hhh4]
        fit = self.fit(f"{name}-{disease}", counts, "--units", units, *limit, *options, mpi=True)
        rows, length = fit.summary["parameters"], fit.summary["run"]
        sizes = {name: row["ess_bulk"] for name, row in rows.items() if row["ess_bulk"]}
        slowest = min(sizes, key=sizes.__getitem__, default="unknown")
        print(
            f"{disease:24}{fit.seconds / self.hhh4:5.1f} x hhh4, {fit}\n"
            f"  {length['warmup']} + {length['draws']} steps per chain, finished "
            f"{length['finished']}; slowest {slowest}",
            flush=True,
        )
        return fit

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


def steps(bench: Bench) -> None:
    """One chain of the network model on salmonella: its critical path, and 1 and 2 threads."""
    assert bench.german
    files = [f"counts={bench.german}/salmonella.csv", f"units={bench.german}/districts.csv"]
    lines = (CONFIGS / "network.ini").read_text().replace(" ", "").splitlines()
    others = ("#", "warmup", "target-ess", "max-rhat")
    model = {line for line in lines if "=" in line and not line.startswith(others)}
    print(run(bench.build / "benchmark_step", 100, 8, *files, *sorted(model))[0], end="")


def sizes(bench: Bench) -> None:
    """Time per step of one chain on one thread, and its memory, on counts from the fitted model."""
    counts = bench.work / "size.csv"
    models: list[tuple[list[Argument], list[str], int, int]] = [
        ([], ["migration=0.15"], 100, 20),
        (["--shocks"], SHOCKS, 40, 10),
    ]
    for model, truths, warmup, draws in models:
        for units, weeks in ((400, 600), (400, 6000), (4000, 600)):
            size: list[Argument] = ["--n-units", units, "--steps", weeks, "--n-edges", 2 * units]
            size += [f"--truth={truth}" for truth in COMMON_TRUTHS + truths]
            bench.epiweave("simulate", *model, *size, "--out", counts, "--force")
            length: list[Argument] = ["--chains", 1, "--warmup", warmup, "--draws", draws]
            fit = bench.fit("size", counts, *model, *length, "--thin", 1, "--threads", 1)
            print(
                f"{units:5} x {weeks:4} {''.join(map(str, model)):9}"
                f"{1000 * fit.sampling / draws:8.1f} ms, {fit.megabytes:.0f} MB",
                flush=True,
            )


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
            peak, scalar = rows[f"peak/{target}"], rows[name.replace(target, "plain")]
            print(
                f"{name:28}{row['cells'] / 1e9:6.2f} G cells/s, "
                f"{row['flops'] / peak['flops']:.0%} of peak "
                f"({rows[name[:-3] + '1']['flops'] / peak['flops']:.0%} in cache), "
                f"{row['cells'] / scalar['cells']:.0f} x plain"
            )


def networks(bench: Bench) -> None:
    """network.ini on German data, on 2 ranks, beside the time of hhh4 on salmonella."""
    for disease in bench.diseases:
        summary = bench.fit_german("network", disease, "--config", CONFIGS / "network.ini").summary
        if summary["run"]["draws"] == 0:
            continue
        print(
            f"  {summary['edge_agreement']}; {summary['edges']['likely']} likely edges; "
            f"{summary['case_shares']['imported']:.1%} imported",
            flush=True,
        )


def forecasts(bench: Bench) -> None:
    """forecast.ini on the borders, likewise."""
    assert bench.german
    options: list[Argument] = ["--config", CONFIGS / "forecast.ini"]
    for disease in bench.diseases:
        bench.fit_german("forecast", disease, *options, "--graph", bench.german / "borders.csv")


def plain(bench: Bench) -> None:
    """Salmonella with no option but the units and --family negbin."""
    bench.fit_german("plain", "salmonella", "--family", "negbin")


SIMULATED = [cities, districts, sizes, kernels]
GERMAN = [steps, networks, forecasts, plain]


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {part.__name__: part for part in SIMULATED + GERMAN}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--reference", type=Path, help="has cities15.csv and districts400.csv")
    parser.add_argument("--german", type=Path, help="has the diseases, districts and borders")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the fits")
    parser.add_argument("--diseases", nargs="+", default=DISEASES, help="of the German parts")
    parser.add_argument("--patience", type=float, default=10, help="a German fit's, in times hhh4")
    options = parser.parse_args()
    usable = [part.__name__ for part in SIMULATED + (GERMAN if options.german else [])]
    for name in set(options.parts) - set(usable):
        parser.error(f"{name} needs --german" if name in parts else f"there is no part {name}")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    with tempfile.TemporaryDirectory() as scratch:
        work = options.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        data = options.reference, options.german, options.diseases
        bench = Bench(options.build, work, *data, options.patience)
        for name in options.parts or usable:
            print(f"\n== {parts[name].__doc__}", flush=True)
            parts[name](bench)


if __name__ == "__main__":
    main()
