#!/usr/bin/env python3
"""Measures what genetic distance adds to the recovery of edges, on simulated outbreaks.

Each case is endemic, or has a parent in its own or a linked district, as the main model says. It
inherits its parent's genome with a few mutations, and an endemic case brings a new lineage. A share
of the cases is sequenced. The counts are then fitted with and without the distances from `tree`.
"""

import argparse
import csv
import json
import math
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

UNITS, ROWS, SITES = 20, 50, 2000
ENDEMIC, LAMBDA, MIGRATION = 2.0, 0.4, 0.25
MUTATIONS, LINEAGE_MUTATIONS = 1.0, 20.0


def poisson(mean: float, stream: random.Random) -> int:
    count, clock = 0, stream.expovariate(1)
    while clock < mean:
        count, clock = count + 1, clock + stream.expovariate(1)
    return count


def mutated(genome: str, mean: float, stream: random.Random) -> str:
    for _ in range(poisson(mean, stream)):
        site = stream.randrange(SITES)
        genome = (
            genome[:site] + stream.choice("ACGT".replace(genome[site], "")) + genome[site + 1 :]
        )
    return genome


def write_outbreak(folder: Path, sequenced: float, stream: random.Random) -> None:
    """From net.csv, writes counts.csv, genomes.fasta and samples.csv."""
    units = [f"u{k + 1}" for k in range(UNITS)]
    offspring = {unit: {unit: LAMBDA} for unit in units}
    for edge in csv.DictReader((folder / "net.csv").read_text().splitlines()):
        a, b = edge["from"], edge["to"]
        offspring[a][b] = offspring[b][a] = LAMBDA * MIGRATION
    ancestor = "".join(stream.choices("ACGT", k=SITES))
    cases: list[tuple[str, str]] = []
    samples: list[tuple[str, str]] = []
    counts = ["t," + ",".join(units)]
    for row in range(ROWS + 1):
        parents = [(unit, ancestor, ENDEMIC, LINEAGE_MUTATIONS) for unit in units] + [
            (target, genome, mean, MUTATIONS)
            for unit, genome in cases
            for target, mean in offspring[unit].items()
        ]
        cases = [
            (unit, mutated(genome, mutations, stream))
            for unit, genome, mean, mutations in parents
            for _ in range(poisson(mean, stream))
        ]
        places = [unit for unit, _ in cases]
        counts.append(f"{row}," + ",".join(str(places.count(unit)) for unit in units))
        samples += [case for case in cases if stream.random() < sequenced]
    (folder / "counts.csv").write_text("\n".join(counts) + "\n")
    (folder / "genomes.fasta").write_text(
        "".join(f">s{k}\n{s[1]}\n" for k, s in enumerate(samples))
    )
    (folder / "samples.csv").write_text(
        "sample,district\n" + "".join(f"s{k},{s[0]}\n" for k, s in enumerate(samples))
    )


def replicate(program: Path, folder: Path, sequenced: float, seed: int) -> dict[str, float]:
    def run(line: str) -> str:
        words = [str(program), *line.split()]
        return subprocess.run(words, cwd=folder, check=True, capture_output=True, text=True).stdout

    run(f"graph generate --shape scale-free --nodes {UNITS} --seed {seed} --out net.csv")
    write_outbreak(folder, sequenced, random.Random(seed))
    run("tree genomes.fasta --samples samples.csv --units net-units.csv --pairs-out genetic.csv")
    scores = {}
    for term in ("none", "genetic_mean", "genetic_min"):
        run(
            "fit --counts counts.csv --fix changepoints=none --chains 2 --warmup 200 --draws 500 "
            f"--pair-covariates genetic.csv --edge-covariates {term} --out {term}.h5 --quiet"
        )
        scores[term] = json.loads(run(f"graph compare {term}.h5 net.csv --json"))["auc"]
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--program", type=Path, default=Path(__file__).parents[1] / "build/epiweave"
    )
    parser.add_argument("--replicates", type=int, default=10)
    parser.add_argument("--sequenced", type=float, default=0.05, help="the share of cases")
    arguments = parser.parse_args()
    runs = []
    for seed in range(1, arguments.replicates + 1):
        with tempfile.TemporaryDirectory() as name:
            runs.append(
                replicate(arguments.program.resolve(), Path(name), arguments.sequenced, seed)
            )
    print("covariate,auc,gain,gain_se,better")
    for term in runs[0]:
        gains = [run[term] - run["none"] for run in runs]
        error = statistics.stdev(gains) / math.sqrt(len(runs))
        auc, better = statistics.mean(run[term] for run in runs), sum(gain > 0 for gain in gains)
        print(f"{term},{auc:.3f},{statistics.mean(gains):.3f},{error:.3f},{better}")


if __name__ == "__main__":
    main()
