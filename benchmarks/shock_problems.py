"""Counts whose true graph is known, on real districts, for benchmarks/shocks.py."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd


@dataclass
class Problem:
    """Three files, named as reference/confounded.py names them."""

    prefix: Path

    @property
    def counts(self) -> Path:
        return Path(f"{self.prefix}.csv")

    @property
    def units(self) -> Path:
        return Path(f"{self.prefix}-units.csv")

    @property
    def edges(self) -> Path:
        return Path(f"{self.prefix}-edges.csv")

    def write(self, counts: pd.DataFrame, units: pd.DataFrame, pairs: list[list[int]]) -> None:
        counts.to_csv(self.counts, index_label=str(counts.index.name or "t"))
        units.to_csv(self.units, index=False)
        ids = [units.id.to_numpy()[pair] for pair in pairs]
        pd.DataFrame(ids, columns=["from", "to"]).to_csv(self.edges, index=False)


def districts(german: Path, states: tuple[str, ...]) -> pd.DataFrame:
    """Those whose ids start with one of `states`."""
    units = pd.read_csv(german / "districts.csv", dtype={"id": str})
    return units[units.id.str.startswith(states)].reset_index(drop=True)


def outbreaks(problem: Problem, units: pd.DataFrame, steps: int, seed: int) -> None:
    """No spread between districts, and shocks that are far from Gaussian.

    Point-source outbreaks come every 8 weeks on average. Each reaches 15 to 60 km, lasts 2 to 6
    weeks, and multiplies the background at its centre by 2 to 8. Eight regions each report a share
    of their cases that drifts as a random walk. Around New Year and Easter, all report fewer.
    """
    rng = np.random.default_rng(seed)
    count = len(units)
    places = np.c_[units.lon * 111 * np.cos(np.radians(units.lat.mean())), units.lat * 111]
    km = np.linalg.norm(places[:, None] - places, axis=2)
    weeks = np.arange(steps + 1)

    excess = np.zeros((steps + 1, count))
    for start in np.flatnonzero(rng.random(steps) < 1 / 8):
        source = places[rng.integers(count)] + rng.normal(0, 10, 2)
        distance = np.linalg.norm(places - source, axis=1)
        reached = np.maximum(1 - (distance / rng.uniform(15, 60)) ** 2, 0)
        excess[start : start + rng.integers(2, 7)] += rng.uniform(1, 7) * reached

    region = km[rng.choice(count, 8, replace=False)].argmin(axis=0)
    walks = rng.normal(0, 0.025, (steps + 1, 8)).cumsum(axis=0)
    reporting = np.exp(walks - walks.mean(axis=0))[:, region]
    holiday = np.select([weeks % 52 == 51, weeks % 52 == 0, weeks % 52 == 14], [0.4, 0.6, 0.7], 1)

    level = 2 * (units.population / units.population.mean()).to_numpy()
    level = level * rng.lognormal(0, 0.3, count)
    season = np.exp(0.5 * np.sin(2 * np.pi * weeks / 52))
    background = level * season[:, None] * (1 + excess) * reporting
    counts = np.zeros((steps + 1, count), int)
    counts[0] = rng.poisson(level)
    for t in weeks[1:]:
        mean = holiday[t] * (background[t] + 0.3 * counts[t - 1])
        counts[t] = rng.poisson(mean * rng.gamma(10, 0.1, count))
    problem.write(pd.DataFrame(counts, columns=units.id), units, [])


def real(problem: Problem, table: Path, units: pd.DataFrame, edges: int = 0, seed: int = 0) -> None:
    """Real counts, plus the cases that `edges` random edges of weight 0.15 bring a week later."""
    rng = np.random.default_rng(seed)
    frame = pd.read_csv(table, index_col=0)[units.id]
    first, second = np.triu_indices(len(units), 1)
    chosen = rng.choice(len(first), edges, replace=False)
    linked = np.zeros((len(units), len(units)))
    linked[first[chosen], second[chosen]] = linked[second[chosen], first[chosen]] = 1
    counts = frame.to_numpy().copy()
    for t in range(1, len(counts)):
        counts[t] += rng.poisson(0.15 * linked @ counts[t - 1])
    pairs = np.c_[first[chosen], second[chosen]].tolist()
    problem.write(pd.DataFrame(counts, frame.index, frame.columns), units, pairs)
