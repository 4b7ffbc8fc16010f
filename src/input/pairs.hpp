#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/graph.hpp"

namespace epiweave {

/// The ordered pairs that an edge list, an adjacency matrix, a neighbour file or outlines give,
/// with their numbers.
struct PairList {
  std::vector<std::string> nodes;
  std::vector<Edge> pairs;  ///< Positions in `nodes`.
  /// For each pair, the file's other numeric columns by lower-case name; NaN where missing. The
  /// entries of a matrix, of which zeros are left out, are named `weight`.
  std::map<std::string, std::vector<double>> values;
  bool from_matrix = false;
  bool both_ways = false;  ///< The format lists each link from both of its ends.
};

/// With `ids`, the nodes are those, and a label that is none of them is an error. The table of
/// `--units` lends its names, and pairs with a unit that is there but not in `ids` are left out.
/// Without, the nodes are the labels in order of appearance.
PairList read_pairs(const std::string& path, const std::vector<std::string>* ids,
                    const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave
