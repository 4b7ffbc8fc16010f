#pragma once

#include "graph/graph.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

/// Swaps the ends of random pairs of edges, which keeps every degree, whenever that brings the
/// assortativity closer to `target`. Stops within `tolerance`, or once swaps have ceased to help,
/// and returns the assortativity: NaN if the degrees at the ends of all edges are equal.
double rewire_to_assortativity(Graph& graph, double target, double tolerance, Random& random);

}  // namespace epiweave
