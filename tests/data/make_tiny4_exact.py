#!/usr/bin/env python3
"""Prints tiny4-exact.json: the posterior of tiny4.csv under the default model, with gamma fixed.

It shares no code with the program. Graphs are enumerated, migration and each segment's lambda are
integrated by Gauss-Legendre quadrature, and change points are summed out by dynamic programming.

    python3 tests/data/make_tiny4_exact.py | diff - tests/data/tiny4-exact.json
"""

import itertools
import json
import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

GAMMA = [0.3, 0.25, 0.5]
PERIOD = 52
CHANGEPOINT_MEAN = 2
# Doubling the nodes, or the range of lambda with its nodes, changes no printed digit.
MIGRATION_NODES, LAMBDA_NODES, LARGEST_LAMBDA = 48, 400, 6.0


def quadrature(count: int, high: float) -> tuple[Array, Array]:
    """Nodes and weights on (0, high)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) * high / 2, weights * high / 2


class Segments:
    """Integrals over the lambda of every run of times, under its Gamma(1, 1) prior."""

    def __init__(self, counts: Array) -> None:
        self.counts = counts[1:, :, None]
        angle = 2 * np.pi * np.arange(1, len(counts)) / PERIOD
        self.endemic = np.exp(GAMMA[0] + GAMMA[1] * np.sin(angle) + GAMMA[2] * np.cos(angle))
        self.levels, weights = quadrature(LAMBDA_NODES, LARGEST_LAMBDA)
        self.weights = weights * np.exp(-self.levels)
        self.log_factorials = np.vectorize(math.lgamma)(self.counts + 1)

    def integrals(self, exposure: Array) -> tuple[Array, Array]:
        """At [a, b]: the evidence of times a + 1 to b, and that times the mean of their lambda."""
        mean = self.endemic[:, None, None] + exposure[:, :, None] * self.levels
        by_time = (self.counts * np.log(mean) - mean - self.log_factorials).sum(axis=1)
        sums = np.vstack([np.zeros_like(self.levels), by_time.cumsum(axis=0)])
        start, end = np.triu_indices(len(sums), 1)
        likelihood = np.exp(sums[end] - sums[start])
        evidence, moment = np.zeros((2, len(sums), len(sums)))
        evidence[start, end] = likelihood @ self.weights
        moment[start, end] = likelihood @ (self.weights * self.levels)
        return evidence, moment


def over_changepoints(evidence: Array, moment: Array) -> tuple[Array, Array]:
    """The joint mass by number of change points, and the total times the mean lambda by time."""
    steps = len(evidence) - 1
    # The prior of one set of k change points: Poisson, and uniform over the places.
    prior = np.array(
        [CHANGEPOINT_MEAN**k / math.factorial(k) / math.comb(steps - 1, k) for k in range(steps)]
    )
    # powers[k][a, b] sums over all ways to cut the times from a to b into k segments.
    powers = np.array([np.linalg.matrix_power(evidence, k) for k in range(steps + 1)])
    # A segment with j segments before it and k after it has j + k change points around it.
    around = np.array([np.pad(prior[j:], (0, j)) for j in range(steps)])
    segments = moment * (powers[:steps, 0].T @ around @ powers[:steps, :, steps])
    by_time = np.array([segments[:t, t:].sum() for t in range(1, steps + 1)])
    return prior * powers[1:, 0, steps], by_time


def posterior(names: list[str], counts: Array) -> dict[str, object]:
    pairs = list(itertools.combinations(range(len(names)), 2))
    segments, past = Segments(counts), counts[:-1]
    by_count, levels, edges = np.zeros(len(past)), np.zeros(len(past)), np.zeros(len(pairs))
    migration_sum = 0.0
    for linked in itertools.product([0, 1], repeat=len(pairs)):
        adjacency = np.zeros((len(names), len(names)))
        for (a, b), present in zip(pairs, linked, strict=True):
            adjacency[a, b] = adjacency[b, a] = present
        # With a uniform edge probability, every number of edges is as likely.
        graph_prior = 1 / math.comb(len(pairs), sum(linked))
        for migration, weight in zip(*quadrature(MIGRATION_NODES, 1), strict=True):
            exposure = past + migration * past @ adjacency
            masses, by_time = over_changepoints(*segments.integrals(exposure))
            by_count += graph_prior * weight * masses
            levels += graph_prior * weight * by_time
            mass = graph_prior * weight * masses.sum()
            edges += mass * np.array(linked)
            migration_sum += mass * migration

    def shown(value: float) -> float:
        return round(float(value / by_count.sum()), 5)

    return {
        "gamma": GAMMA,
        "migration_mean": shown(migration_sum),
        "n_changepoints_probability": [shown(mass) for mass in by_count],
        "edge_probability": {
            f"{names[a]},{names[b]}": shown(mass) for (a, b), mass in zip(pairs, edges, strict=True)
        },
        "lambda_mean": [shown(level) for level in levels],
    }


if __name__ == "__main__":
    header, *rows = Path(__file__).with_name("tiny4.csv").read_text().splitlines()
    table = np.loadtxt(rows, delimiter=",")[:, 1:]
    print(json.dumps(posterior(header.split(",")[1:], table), indent=1), end="")
