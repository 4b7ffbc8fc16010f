#pragma once

#include <algorithm>
#include <vector>

#include "mcmc/random.hpp"

namespace epiweave {

/// The position of the largest value; of equals, a random one, so that no place gains from its
/// position in a file.
inline std::size_t highest_place(const std::vector<double>& values, Random& random) {
  const double highest = std::ranges::max(values);
  auto found = std::ranges::find(values, highest);
  for (auto skip = random.below(std::ranges::count(values, highest)); skip > 0; --skip) {
    found = std::find(found + 1, values.end(), highest);
  }
  return found - values.begin();
}

}  // namespace epiweave
