#pragma once

// How the field acts on a rate.
//
// Its mean over places, the national shock, is the logarithm of a factor on the whole rate. What a
// place has beyond that, times the place's loading, reaches only part of the rate, and the `steady`
// share is left alone. So outbreaks can rise far above a level that is seldom undercut, as they do.
// With no steady share and a loading of 1, the factor is exp(value). At any share its slope at 0 is
// the loading, so the share sets only the skew.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "kernels/field_kernels.hpp"

namespace epiweave {

struct ShockFactor {
  double factor;
  double slope;  ///< Its derivative by the place's value, given the national shock.
};

struct ShockResponse {
  double steady = 0;
  std::vector<double> loadings{};  ///< By place, or empty for 1.
  double scale = 1;                ///< A factor on them all, at one time.

  static double bounded_exp(double x) {
    return std::exp(std::clamp(x, -kLargestShock, kLargestShock));
  }
  double loading(std::size_t place) const {
    return loadings.empty() ? scale : scale * loadings[place];
  }
  ShockResponse scaled(double factor) const { return {steady, loadings, scale * factor}; }
  /// How fast the logarithm of the part that is not steady moves with the place's value.
  double stretch(std::size_t place) const { return loading(place) / (1 - steady); }

  ShockFactor at(std::size_t place, double value, double national) const {
    const double common = bounded_exp(national);
    const double rising = common * bounded_exp((value - national) * stretch(place));
    return {steady * common + (1 - steady) * rising, loading(place) * rising};
  }
  /// Turns the field's values at one time into factors.
  std::vector<double> factors(std::vector<double> values) const {
    const double national =
        std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    for (std::size_t place = 0; place < values.size(); ++place)
      values[place] = at(place, values[place], national).factor;
    return values;
  }
};

}  // namespace epiweave
