#pragma once

// How the field acts on a rate.
//
// Its mean over places, the national shock, is the logarithm of a factor on the whole rate. What a
// place has beyond that reaches only part of the rate, and the `steady` share is left alone. So
// outbreaks can rise far above a level that is seldom undercut, as they do. With no steady share,
// the factor is exp(value). At any share its slope at 0 is 1, so the share sets only the skew.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "kernels/field_kernels.hpp"

namespace epiweave {

struct ShockFactor {
  ShockFactor(double value, double national, double steady) {
    const auto bounded_exp = [](double x) {
      return std::exp(std::clamp(x, -kLargestShock, kLargestShock));
    };
    const double common = bounded_exp(national);
    slope = common * bounded_exp((value - national) / (1 - steady));
    factor = steady * common + (1 - steady) * slope;
  }

  double factor;
  double slope;  ///< Its derivative by `value`, given the national shock.
};

/// Turns the field's values at one time into factors.
inline std::vector<double> shock_factors(std::vector<double> values, double steady) {
  const double national =
      std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  for (double& value : values) value = ShockFactor(value, national, steady).factor;
  return values;
}

}  // namespace epiweave
