#!/usr/bin/env python3
"""One sweep study of how well edges are recovered on each network shape, as a Markdown table."""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

SHAPES = [
    "ring",
    "grid",
    "bowtie",
    "nearest-neighbour",
    "erdos-renyi",
    "homophily",
    "starred-alley",
    "scale-free",
    "barabasi-albert",
]
NODES = 25
# The same rates for every shape, low enough that none explodes. As in the thesis's experiment, the
# fit knows gamma and lambda, and infers the graph and migration.
MODEL = "--fix gamma=0,0.25,0.75 --fix lambda=0.3 --fix changepoints=none --truth migration=0.3"


def recovery(cell: dict[str, Any]) -> str:
    """The AUC, and the precision and recall of the pairs with a probability of at least 1/2."""
    bins = [b for b in cell["edges"]["reliability"] if b["pairs"] > 0]
    likely = [b for b in bins if b["low"] >= 0.5]
    found = sum(b["pairs"] * b["observed"] for b in likely)
    precision = found / max(sum(b["pairs"] for b in likely), 1)
    recall = found / sum(b["pairs"] * b["observed"] for b in bins)
    return f"{cell['edges']['auc']:.3f} | {precision:.2f} | {recall:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the networks and the study, which resumes")
    parser.add_argument("--epiweave", type=Path, default=Path("build/epiweave"))
    parser.add_argument("--replicates", type=int, default=10)
    parser.add_argument("--steps", type=int, default=400)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    def run(line: str) -> str:
        words = [str(arguments.epiweave.resolve()), *line.split()]
        return subprocess.check_output(words, cwd=arguments.folder, encoding="utf-8")

    for shape in SHAPES:
        run(f"graph generate --shape {shape} --nodes {NODES} --out {shape}.csv --force")
    # Units of equal size, so that the shape is all that differs.
    ids = "".join(f"u{node + 1}\n" for node in range(NODES))
    (arguments.folder / "units.csv").write_text("id\n" + ids, encoding="utf-8")
    run(
        f"calibrate {MODEL} --units units.csv --steps {arguments.steps} --initial-count 2"
        f" --sweep true-graph={','.join(shape + '.csv' for shape in SHAPES)}"
        f" --replicates {arguments.replicates} --max-draws 1000 --out study.h5 --resume"
    )

    cells = json.loads(run("summary study.h5 --json"))["cells"]
    print("| Shape | Edges | Highest degree | AUC | Precision | Recall | Unconverged |")
    print("|---" * 7 + "|")
    for shape, cell in zip(SHAPES, cells, strict=True):
        stats = json.loads(run(f"graph stats {shape}.csv --json"))
        sizes = f"{stats['edges']} | {stats['max_degree']}"
        print(f"| `{shape}` | {sizes} | {recovery(cell)} | {cell['unconverged']} |")


if __name__ == "__main__":
    main()
