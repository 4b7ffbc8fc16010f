#!/usr/bin/env python3
"""What --start-from saves with one more week, and whether it finds the same posterior.

    benchmarks/start_from.py [--seeds N] [--program FILE] OPTIONS OF FIT...

Last week's fit holds out two rows and this week's one, which also makes each score a row. Times are
the CPU seconds of the whole command, on one thread. The options must give a target, or no length.
"""

import argparse
import json
import math
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[1]


def fit(program: str, out: Path, *options: object) -> tuple[float, dict[str, Any]]:
    """Returns the CPU seconds and the summary."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    words = [program, "fit", *options, "--threads", 1, "--quiet", "--force", "--out", out]
    subprocess.run([str(word) for word in words], stdout=subprocess.DEVNULL, check=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return seconds, json.loads(subprocess.check_output([program, "summary", out, "--json"]))


def length(summary: dict[str, Any]) -> str:
    run = summary["run"]
    verdict = "" if summary["converged"] else ", NOT converged"
    return f"{run['warmup']} + {run['draws'] * run['thin']} steps{verdict}"


def gaps(first: dict[str, Any], second: dict[str, Any]) -> list[float]:
    """Differences of the posterior means, in Monte Carlo errors."""
    pairs = [(row, second["parameters"][name]) for name, row in first["parameters"].items()]
    return [
        (a["mean"] - b["mean"]) / math.hypot(a["mcse_mean"], b["mcse_mean"])
        for a, b in pairs
        if a["mcse_mean"] and b["mcse_mean"]
    ]


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--program", default=str(TOP / "build/epiweave"))
    given, options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        last, out = Path(folder) / "last.h5", Path(folder) / "run.h5"
        fit(given.program, last, *options, "--holdout", 2)
        fresh_times, warm_times, errors = [], [], []
        for seed in range(2, 2 + given.seeds):
            now = [*options, "--holdout", 1, "--seed", seed]
            fresh_time, fresh = fit(given.program, out, *now)
            warm_time, warm = fit(given.program, out, *now, "--start-from", last)
            print(f"fresh {fresh_time:.1f} s ({length(fresh)})", end="; ")
            print(f"started {warm_time:.1f} s ({length(warm)})", flush=True)
            fresh_times.append(fresh_time)
            warm_times.append(warm_time)
            errors += gaps(fresh, warm)
    print(f"Time over a fresh fit's: {sum(warm_times) / sum(fresh_times):.2f}")
    spread = math.sqrt(statistics.fmean(error**2 for error in errors))
    print(
        f"{len(errors)} means differ by {spread:.2f} Monte Carlo errors in root mean square, "
        f"and by at most {max(map(abs, errors)):.1f}"
    )


if __name__ == "__main__":
    main()
