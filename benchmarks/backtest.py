#!/usr/bin/env python3
"""Backtests `--config forecast` beside gradient boosting: 26 origins, 1 to 4 weeks ahead.

It needs lightgbm, pandas and scipy. Options that it does not know go to `epiweave backtest`.
docs/forecasts.md has the results.
"""

import argparse
import io
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from compare import CONFIGS, ROOT, run
from scipy import stats

KEYS = ["origin", "horizon", "location"]
LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
SHOWN = ["log_score", "wis", "log_wis", "coverage_90", "pit_coverage_90"]


def read_rows(text: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(text), dtype={"location": str}).set_index(KEYS).sort_index()


def negative_binomial_scores(forecasts: pd.DataFrame, observed: "pd.Series[int]") -> pd.DataFrame:
    """Those of SHOWN, as `epiweave backtest` defines them."""
    seen = observed.to_numpy()[:, None]
    mean, size = (forecasts[name].to_numpy()[:, None] for name in ("mean", "size"))
    law = stats.nbinom(size, size / (size + mean))
    quantiles = law.ppf(LEVELS)
    errors = seen - quantiles, np.log1p(seen) - np.log1p(quantiles)
    below, upto = law.cdf(seen - 1), law.cdf(seen)
    overlap = np.clip(upto, 0.05, 0.95) - np.clip(below, 0.05, 0.95)
    scores = [
        -law.logpmf(seen),
        *(2 * np.mean(error * (LEVELS - (error < 0)), axis=1) for error in errors),
        (law.ppf(0.05) <= seen) & (seen <= law.ppf(0.95)),
        overlap / np.maximum(upto - below, 1e-300),
    ]
    return pd.DataFrame(np.column_stack(scores), observed.index, SHOWN)


def by_horizon(scores: pd.DataFrame) -> pd.DataFrame:
    rows = scores.reset_index().astype({"horizon": str})
    rows["of"] = np.where(rows["location"] == "total", "total", "districts")
    rows = pd.concat([rows, rows.assign(horizon="all")])
    return rows.groupby(["of", "horizon"]).mean(numeric_only=True)


def measure(program: Path, files: list[Path], result: Path, words: list[str]) -> None:
    counts, units, borders = files
    data: list[str | Path] = ["--counts", counts, "--units", units, "--graph", borders]
    model: list[str | Path] = ["--config", CONFIGS / "forecast.ini", *words]
    run(program, "backtest", *data, *model, "--origins", 26, "--out", result, "--resume")
    summary = json.loads(run(program, "summary", result, "--json")[0])
    print(summary["verdict"]["headline"], *summary["verdict"]["problems"], sep="\n")
    print(*summary["findings"], f"It took {summary['timing']['seconds']:.0f} s.", sep="\n")
    ours = read_rows(run(program, "export", result, "--what", "scores")[0])

    peer = result.with_suffix(".boosting.csv")
    if not peer.exists():
        peer.write_text(run(sys.executable, ROOT / "benchmarks/peers/boosting.py", *files)[0])
    theirs = negative_binomial_scores(read_rows(peer.read_text()).loc[ours.index], ours["observed"])
    baseline = ours[["baseline_wis", "baseline_log_wis"]].set_axis(["wis", "log_wis"], axis=1)
    models = {"ours": ours[SHOWN], "boosting": theirs, "baseline": baseline}
    table = pd.concat({name: by_horizon(scores) for name, scores in models.items()}, axis=1)
    print(table.swaplevel(axis=1)[SHOWN].to_string(float_format="{:.4f}".format))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--data", nargs="+", help="hungary, or German diseases (default: 3 sets)")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--german", type=Path, help="has the diseases, districts and borders")
    parser.add_argument("--keep", type=Path, help="a folder of results, to keep and to go on with")
    options, words = parser.parse_known_args()
    names = options.data or ["hungary", *(["salmonella", "norovirus"] if options.german else [])]
    if set(names) != {"hungary"} and not options.german:
        parser.error("a German disease needs --german")
    with tempfile.TemporaryDirectory() as scratch:
        work = options.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        for name in names:
            folder, tables = options.german, [name, "districts", "borders"]
            if name == "hungary":
                folder, tables = ROOT / "data/hungary", ["chickenpox", "counties", "borders"]
            print(f"\n== {name}", flush=True)
            files = [folder / f"{table}.csv" for table in tables]
            measure(options.build / "epiweave", files, work / f"{name}.h5", words)


if __name__ == "__main__":
    main()
