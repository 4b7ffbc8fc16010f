#!/usr/bin/env python3
"""Gradient boosting over all districts at once, as a peer of `epiweave backtest`.

It needs lightgbm, pandas and scipy. Each horizon has its own trees, which are grown again every 52
rows, while their features follow the counts up to each origin. A forecast is negative binomial.
Its size is a power of its mean, fitted to the forecasts of the 52 rows before the trees were grown.
The total has the sum of the districts' means, and a size of its own.
"""

import argparse
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, signal, sparse, stats

Numbers = NDArray[np.float64]
YEAR = 52
FIRST_ROW = 19  # Before it, the slow averages have too little to go on.
KM_PER_DEGREE, KM_PER_BORDER = 111, 35
TREES = 300
SETTINGS: dict[str, Any] = {
    "objective": "poisson",
    "learning_rate": 0.06,
    "num_leaves": 31,
    "min_data_in_leaf": 300,
    "seed": 1,
    "verbose": -1,
}


def kilometres(units: pd.DataFrame, borders: Path) -> Numbers:
    """Between centroids, or without them by the number of borders crossed."""
    if "lon" in units:
        east = units["lon"].to_numpy() * np.cos(np.radians(units["lat"].mean()))
        north = units["lat"].to_numpy()
        apart = np.hypot(np.subtract.outer(east, east), np.subtract.outer(north, north))
        return np.asarray(KM_PER_DEGREE * apart)
    pairs = pd.read_csv(borders, dtype=str)
    ends = tuple(units.index.get_indexer(pd.Index(pairs[end])) for end in ("from", "to"))
    graph = sparse.csr_matrix((np.ones(len(pairs)), ends), shape=(len(units), len(units)))
    return np.asarray(KM_PER_BORDER * sparse.csgraph.shortest_path(graph, directed=False))


def fading_mean(counts: Numbers, memory: float) -> Numbers:
    """Of each row and those before it, with weights that fall by `memory` a row."""
    sums, weights = (
        signal.lfilter([1], [1, -memory], rows, axis=0) for rows in (counts, np.ones_like(counts))
    )
    return np.asarray(sums / weights)


def history(counts: Numbers, distances: Numbers) -> list[Numbers]:
    """A unit's own averages, and its long-run level scaled by how others stand against theirs."""
    own = [fading_mean(counts, memory) for memory in (0, 0.5, 0.8, 0.93, 0.985)]
    usual = own[-1] + 0.02
    around = []
    for radius in 15, 50, 1e6:
        nearness = np.exp(-distances / radius) - np.eye(len(distances))
        around += [usual * (recent @ nearness) / (usual @ nearness) for recent in own[:3]]
    return own + around


def size_law(observed: Numbers, means: Numbers) -> Numbers:
    """The intercept and slope of the log size on the log mean, by maximum likelihood."""

    def loss(law: Numbers) -> float:
        size = sizes(law, means)
        return -float(stats.nbinom.logpmf(observed, size, size / (size + means)).mean())

    return np.asarray(optimize.minimize(loss, [1.0, 0.0], method="Nelder-Mead").x)


def sizes(law: Numbers, means: Numbers) -> Numbers:
    return np.asarray(np.exp(np.minimum(law[0] + law[1] * np.log(means), 20)))


def forecasts(
    table: pd.DataFrame, features: Numbers, origins: list[int], horizon: int
) -> list[pd.DataFrame]:
    """`features[t]` is what is known at row t for forecasting row t + `horizon`."""
    counts = table.to_numpy(float)
    found = []
    laws: list[Numbers] = []
    for grown in range(origins[0] - YEAR, origins[-1] + 1, YEAR):
        taught = features[FIRST_ROW : grown - horizon + 1].reshape(-1, features.shape[2])
        outcomes = counts[FIRST_ROW + horizon : grown + 1].ravel()
        trees = lightgbm.train(SETTINGS, lightgbm.Dataset(taught, outcomes), TREES)
        year = features[grown : grown + YEAR]
        means = np.reshape(trees.predict(year.reshape(-1, year.shape[2])), year.shape[:2])
        for origin in (row for row in origins if grown <= row < grown + YEAR):
            mean = means[origin - grown]
            total = mean.sum(keepdims=True)
            columns = {
                "origin": table.index[origin],
                "horizon": horizon,
                "location": [*table.columns, "total"],
                "mean": np.append(mean, total),
                "size": np.append(sizes(laws[0], mean), sizes(laws[1], total)),
            }
            found.append(pd.DataFrame(columns))
        # Only outcomes that are known when the next trees are grown.
        seen = counts[grown + horizon : grown + YEAR + 1]
        means = means[: len(seen)]
        laws = [size_law(seen, means), size_law(seen.sum(axis=1), means.sum(axis=1))]
    return found


def last_year_score(counts: Numbers, features: Numbers) -> float:
    """The mean one-step log score of the last 52 rows, which neither trees nor sizes have seen."""
    outcomes, width = counts[1:].ravel(), counts.shape[1]
    cells = features.reshape(-1, features.shape[2])

    def year_ending(end: int) -> tuple[Numbers, Numbers]:
        taught = slice(FIRST_ROW * width, end - YEAR * width)
        trees = lightgbm.train(SETTINGS, lightgbm.Dataset(cells[taught], outcomes[taught]), TREES)
        return outcomes[taught.stop : end], np.asarray(trees.predict(cells[taught.stop : end]))

    law = size_law(*year_ending(len(outcomes) - YEAR * width))
    seen, means = year_ending(len(outcomes))
    size = sizes(law, means)
    return -float(stats.nbinom.logpmf(seen, size, size / (size + means)).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path, help="a row for each ISO week, with none missing")
    parser.add_argument("units", type=Path)
    parser.add_argument("borders", type=Path)
    parser.add_argument("--origins", type=int, default=26)
    parser.add_argument("--horizon", type=int, default=4, help="also the rows between origins")
    parser.add_argument("--last-year", action="store_true", help="print only its log score")
    options = parser.parse_args()
    table = pd.read_csv(options.counts, index_col=0)
    units = pd.read_csv(options.units, dtype={"id": str}).set_index("id").loc[table.columns]
    past = history(table.to_numpy(float), kilometres(units, options.borders))
    weeks = np.array([float(label[-2:]) for label in table.index])

    def features(horizon: int) -> Numbers:
        columns = [*past, np.roll(weeks, -horizon)[:, None], units["population"].to_numpy(float)]
        return np.dstack(np.broadcast_arrays(*columns))

    if options.last_year:
        print(last_year_score(table.to_numpy(float), features(1)))
        return
    last = len(table) - 1 - options.horizon
    origins = sorted(last - k * options.horizon for k in range(options.origins))
    found = []
    for horizon in range(1, options.horizon + 1):
        found += forecasts(table, features(horizon), origins, horizon)
    print(pd.concat(found).to_csv(index=False), end="")


if __name__ == "__main__":
    main()
