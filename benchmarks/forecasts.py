#!/usr/bin/env python3
"""One-week log scores of `--config forecast` on the last 52 weeks, beside gradient boosting.

Times are CPU seconds, and multiples of those of hhh4 with random effects on salmonella. It needs
lightgbm, pandas and scipy, and for hhh4 R with surveillance and igraph.
docs/forecasts.md has the results.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DISEASES = ["salmonella", "norovirus", "measles", "tick-borne-encephalitis", "covid", "chickenpox"]


def timed(*command: str | Path | int) -> tuple[str, float]:
    """Returns standard output, and the CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--german", type=Path, help="has the diseases, districts and borders")
    options = parser.parse_args()
    program = options.build / "epiweave"
    sets: dict[str, list[Path]] = {}
    hhh4 = float("nan")
    if options.german:
        for name in DISEASES:
            sets[name] = [options.german / f"{part}.csv" for part in (name, "districts", "borders")]
        peer = ROOT / "benchmarks/peers/hhh4.R"
        text, hhh4 = timed("Rscript", peer, *sets["salmonella"], "random")
        print(f"hhh4 on salmonella, {hhh4:.0f} CPU seconds in all; {text}")
    parts = ("chickenpox", "counties", "borders")
    sets["hungary"] = [ROOT / f"data/hungary/{part}.csv" for part in parts]
    print("| Data | Ours | Boosting | Change | 90% coverage | Converged | CPU seconds | x hhh4 |")
    with tempfile.TemporaryDirectory() as scratch:
        for name, (counts, units, borders) in sets.items():
            out = Path(scratch) / f"{name}.h5"
            data: list[str | Path] = ["--counts", counts, "--units", units, "--graph", borders]
            model: list[str | Path] = ["--config", ROOT / "configs/forecast.ini", "--out", out]
            _, seconds = timed(program, "fit", *data, *model, "--holdout", 52, "--threads", 1)
            summary = json.loads(timed(program, "summary", out, "--json")[0])
            ours = summary["holdout"]["log_score"]
            peer = ROOT / "benchmarks/peers/boosting.py"
            theirs = float(timed(sys.executable, peer, counts, units, borders, "--last-year")[0])
            print(
                f"| {name} | {ours:.4f} | {theirs:.4f} | {ours / theirs - 1:+.1%} "
                f"| {summary['holdout']['coverage_90']:.1%} | {summary['converged']} "
                f"| {seconds:.0f} | {seconds / hhh4:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
