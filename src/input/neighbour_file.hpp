#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graph/graph.hpp"
#include "input/files/text_file.hpp"

namespace epiweave {

/// An INLA graph or a GAL file of GeoDa and spdep. Both give the number of nodes, and then for each
/// its label, its number of neighbours and their labels.
struct NeighbourFile {
  std::vector<std::string> labels;
  std::vector<Edge> pairs;  ///< Positions in `labels`.
  /// If the labels are 1 to n, or 0 to n - 1, the first of them.
  std::optional<int> numbered_from;
};

/// Nothing for another kind of file. One that is named or headed as such, but broken, is an error.
std::optional<NeighbourFile> read_neighbour_file(const TextFile& source);

}  // namespace epiweave
