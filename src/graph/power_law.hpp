#pragma once

#include <cmath>
#include <vector>

namespace epiweave {

/// P(degree = k) in proportion to k^-exponent, from `least_degree` up. All NaN if there is no fit.
struct PowerLawFit {
  double exponent = NAN, exponent_se = NAN;
  double least_degree = NAN, tail_nodes = NAN;
  double distance = NAN;  ///< Kolmogorov and Smirnov's, over that tail.
  /// Vuong's z against a geometric tail: above 2 favours the power law, and below -2 the other.
  double vuong_z = NAN;
};

/// Maximum likelihood, from the degree that gives the smallest distance (Clauset, Shalizi and
/// Newman, 2009). A tail needs 10 nodes and 3 distinct degrees. `counts` is by degree, from 0.
PowerLawFit fit_power_law(const std::vector<int>& counts);

}  // namespace epiweave
