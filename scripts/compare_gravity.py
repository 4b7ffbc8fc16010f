#!/usr/bin/env python3
"""Print the Bayesian p-values of gravity fits side by side, as CSV.

Each fit is one column, headed by its file's name. The last rows summarise each column.
"""

import argparse
import csv
import statistics
import subprocess
import sys
from pathlib import Path


def p_values(program: str, run: Path) -> dict[str, float]:
    """The p-value of each statistic. If the export fails, exit as it did, after its message."""
    command = [program, "export", str(run), "--what", "predictive_checks"]
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if result.returncode != 0:
        sys.exit(result.returncode)
    rows = csv.DictReader(result.stdout.splitlines())
    return {row["statistic"]: float(row["p_value"]) for row in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", type=Path, metavar="RUN.h5")
    built = Path(__file__).resolve().parents[1] / "build" / "epiweave"
    parser.add_argument("--epiweave", default=str(built) if built.exists() else "epiweave")
    arguments = parser.parse_args()
    try:
        columns = [p_values(arguments.epiweave, run) for run in arguments.runs]
    except OSError as error:
        parser.error(f"--epiweave: {error}")
    for run, column in zip(arguments.runs, columns, strict=True):
        if column.keys() != columns[0].keys():
            parser.error(f"{run} and {arguments.runs[0]} are not fits of the same data")

    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["statistic", *(f"p_{run.stem}" for run in arguments.runs)])
    for name in columns[0]:
        out.writerow([name, *(f"{column[name]:.4f}" for column in columns)])
    values = [list(column.values()) for column in columns]
    out.writerow(["column_mean", *(f"{statistics.mean(p):.4f}" for p in values)])
    out.writerow(["column_median", *(f"{statistics.median(p):.4f}" for p in values)])
    out.writerow(["column_sd", *(f"{statistics.stdev(p):.4f}" for p in values)])


if __name__ == "__main__":
    main()
