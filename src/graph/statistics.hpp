#pragma once

#include <vector>

#include "graph/graph.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

/// What is undefined, such as the assortativity of a ring, is NaN.
struct GraphStatistics {
  int nodes = 0;
  std::size_t edges = 0;
  double density = 0;
  double mean_degree = 0;
  std::vector<int> degree_counts;  ///< How many nodes have each degree, up to the highest.
  double clustering = 0;           ///< The mean over nodes, with 0 for a degree below 2.
  double transitivity = 0;         ///< The share of two-edge paths that a third edge closes.
  double assortativity = 0;        ///< The correlation of the degrees at the two ends of an edge.
  std::vector<int> components;     ///< Their sizes, largest first.
  double mean_path_length = 0;     ///< Over the pairs that a path joins.
  /// Where paths were sampled: the number of starting nodes, and the standard error. Else 0.
  std::size_t path_samples = 0;
  double mean_path_length_se = 0;
  int diameter = 0;  ///< The longest shortest path that was met.
};

/// The number of nodes with each degree, from 0 to the highest.
std::vector<int> count_degrees(const Graph& graph);

double degree_assortativity(const Graph& graph);

/// Follows paths from `path_samples` random nodes, or from all if there are no more than that. With
/// 0, it takes all wherever that is quick.
GraphStatistics graph_statistics(const Graph& graph, std::size_t path_samples = 0,
                                 Random random = Random(1));

}  // namespace epiweave
