#pragma once

#include "graph/statistics.hpp"

namespace epiweave {

/// A graph beside random ones with as many nodes and edges. In a small world, transitivity is far
/// higher than theirs and paths are about as short, so `sigma` is well above 1.
struct SmallWorld {
  double random_transitivity = 0;  ///< The density, which is the chance that any pair is linked.
  double random_path_length = 0;
  double transitivity_ratio = 0, path_length_ratio = 0;
  double sigma = 0;  ///< The first ratio over the second.
};

SmallWorld compare_with_random(const GraphStatistics& statistics, int random_graphs,
                               Random& random);

}  // namespace epiweave
