#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace epiweave {

/// The number of edges on a shortest path from `start` to each node; -1 where there is no path.
std::vector<int> hop_distances(const Graph& graph, int start);

/// The sizes of the connected components, largest first.
std::vector<int> component_sizes(const Graph& graph);

/// The shortest paths from one node to all the others that it can reach.
struct PathTotals {
  double reached = 0;
  double hops = 0;
  int longest = 0;
};

/// One total for each of `starts`, which must be distinct.
std::vector<PathTotals> path_totals(const Graph& graph, const std::vector<int>& starts);

}  // namespace epiweave
