#pragma once

#include <string>
#include <vector>

namespace epiweave {

/// A row of a linkage matrix. Of n leaves, numbered from 0, join k makes the group n + k.
struct TreeJoin {
  int left = 0, right = 0;  ///< left < right
  double distance = 0;      ///< The mean over the pairs with a leaf on each side.
  int leaves = 0;
};

/// Average linkage (Mohler, 6.3) of distances in the order of pair_index, by rising distance.
/// Chains of nearest neighbours make it quadratic in the leaves.
std::vector<TreeJoin> upgma(std::vector<double> distances, int leaves);

/// A join stands at half its distance above the leaves, so the path between two has that length.
std::string newick(const std::vector<TreeJoin>& joins, const std::vector<std::string>& names);

}  // namespace epiweave
