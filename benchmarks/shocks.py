#!/usr/bin/env python3
"""Measures how true the networks of configs/network.ini are. docs/shocks.md has the results.

It needs numpy and pandas. Fits stay in --work, so a stopped run goes on where it was.
"""

import argparse
import csv
import io
import json
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from compare import DISEASES
from shock_problems import Problem, districts, outbreaks, real

ROOT = Path(__file__).resolve().parent.parent
BAVARIA = ("09",)
Pair = frozenset[str]


@dataclass
class Network:
    edges: dict[Pair, float]
    imported: float
    mixing: str
    warned: bool

    def above(self, level: float) -> set[Pair]:
        return {pair for pair, probability in self.edges.items() if probability > level}

    def describe(self, truth: set[Pair]) -> str:
        counts = [
            f"above {level}: {len(self.above(level))}"
            + (f" ({len(self.above(level) & truth)} true)" if truth else "")
            for level in (0.5, 0.9)
        ]
        warning = "; warns of shocks" if self.warned else ""
        return f"{', '.join(counts)}; imported {self.imported:.1%}; {self.mixing}{warning}"


@dataclass
class Study:
    program: Path
    work: Path
    reference: Path
    data: Path
    seeds: list[int]
    diseases: list[str]
    configs: list[str]
    extra: list[str]

    def output(self, *arguments: str | Path) -> str:
        done = subprocess.run([self.program, *arguments], capture_output=True, text=True)
        if done.returncode not in (0, 75):
            sys.exit(done.stderr)
        return done.stdout

    def table(self, path: Path, what: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.output("export", path, "--what", what))))

    def fit(self, name: str, config: str, *files: str | Path) -> Network:
        path = self.work / f"{name}-{config}.h5"
        length = self.extra or ["--target-ess", "100", "--max-rhat", "1.05", "--max-draws", "3000"]
        model = ROOT / "configs" / f"{config}.ini"
        self.output("fit", "--config", model, *files, *length, "--out", path, "--resume")
        summary = json.loads(self.output("summary", path, "--json"))
        rows = summary["parameters"].values()
        rhat = max(row["rhat"] or 1 for row in rows)
        ess = min(row["ess_bulk"] for row in rows if row["ess_bulk"])
        split = self.table(path, "split")
        parts = [sum(float(row[k]) for row in split) for k in ("endemic", "local", "imported")]
        edges = self.table(path, "edges")
        return Network(
            {frozenset((row["from"], row["to"])): float(row["probability"]) for row in edges},
            parts[2] / sum(parts),
            f"R-hat {rhat:.3f}, ESS {ess:.0f}, converged {summary['converged']}",
            "move together" in json.dumps(summary),
        )

    def solve(self, problem: Problem, config: str) -> tuple[Network, set[Pair]]:
        name = problem.prefix.name
        network = self.fit(name, config, "--counts", problem.counts, "--units", problem.units)
        with problem.edges.open() as file:
            truth = {frozenset(row.values()) for row in csv.DictReader(file)}
        print(f"{name}, {config}.ini: {network.describe(truth)}", flush=True)
        return network, truth

    def confounded(self, name: str, shock_sd: float, migration: float, seed: int) -> Problem:
        problem = Problem(self.work / f"{name}{seed}")
        script, units = self.reference / "confounded.py", self.data / "germany/districts.csv"
        words = [script, units, problem.prefix, *BAVARIA, 600, shock_sd, migration, seed]
        subprocess.run([sys.executable, *map(str, words)], check=True)
        if migration == 0:
            problem.edges.write_text("from,to\n")
        return problem

    def salmonella(self, name: str, edges: int = 0, seed: int = 0) -> Problem:
        problem, german = Problem(self.work / name), self.data / "germany"
        real(problem, german / "salmonella.csv", districts(german, BAVARIA), edges, seed)
        return problem


def simulated(study: Study) -> None:
    """Gaussian shocks, spread along 144 edges, and both."""
    for seed in study.seeds:
        study.solve(study.confounded("shocks", 0.25, 0, seed), "network")
        study.solve(study.confounded("both", 0.25, 0.2, seed), "network")
        study.solve(study.confounded("spread", 0, 0.2, seed), "network")


def unshocked(study: Study) -> None:
    """germany.ini: the edges that it finds of spread alone, and when it warns."""
    for seed in study.seeds:
        study.solve(study.confounded("spread", 0, 0.2, seed), "germany")
        study.solve(study.confounded("shocks", 0.25, 0, seed), "germany")
    study.solve(study.salmonella("salmonella"), "germany")


def irregular(study: Study) -> None:
    """Shocks that are not Gaussian, and no spread."""
    for seed in study.seeds:
        problem = Problem(study.work / f"outbreaks{seed}")
        outbreaks(problem, districts(study.data / "germany", BAVARIA), 600, seed)
        study.solve(problem, "network")


def added(study: Study) -> None:
    """40 edges added to real counts."""
    before, _ = study.solve(study.salmonella("salmonella"), "network")
    for seed in study.seeds:
        after, truth = study.solve(study.salmonella(f"added{seed}", 40, seed), "network")
        new = [len(after.above(level) - truth - before.above(level)) for level in (0.5, 0.9)]
        print(f"  new other pairs above 0.5: {new[0]}, above 0.9: {new[1]}", flush=True)


def diseases(study: Study) -> None:
    """Real counts, with and without shocks."""
    german, hungary = study.data / "germany", study.data / "hungary"
    for name in study.diseases:
        files: list[str | Path] = ["--counts", german / f"{name}.csv"]
        files += ["--units", german / "districts.csv"]
        if name == "hungary":
            files = ["--counts", hungary / "chickenpox.csv", "--units", hungary / "counties.csv"]
            files += ["--borders", hungary / "borders.csv"]
        for config in study.configs:
            network = study.fit(f"all-{name}", config, *files)
            print(f"{name}, {config}.ini: {network.describe(set())}", flush=True)


def main() -> None:
    parts: dict[str, Callable[[Study], None]] = {
        part.__name__: part for part in (simulated, unshocked, irregular, added, diseases)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "epiweave")
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--reference", type=Path, required=True, help="has confounded.py")
    parser.add_argument("--data", type=Path, required=True, help="has germany/ and hungary/")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--diseases", nargs="+", default=[*DISEASES, "hungary"])
    parser.add_argument("--configs", nargs="+", default=["network", "germany"], help="for diseases")
    parser.add_argument("--fit", default="", help="options of fit, in place of the usual target")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    places = args.program, args.work, args.reference, args.data
    study = Study(*places, args.seeds, args.diseases, args.configs, args.fit.split())
    for name in args.parts:
        parts[name](study)


if __name__ == "__main__":
    main()
