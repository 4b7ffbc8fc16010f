#pragma once

// Maps the support of a prior onto the whole line, where samplers move freely. No parameter has an
// upper bound alone.

#include <cmath>

#include "models/common/prior.hpp"

namespace epiweave {

/// A value, its derivative by the unbounded coordinate, and the derivative of the log of that.
struct BoundedValue {
  double value, stretch, log_stretch_slope;
};

inline BoundedValue bounded_value(double x, const ScalarPrior& prior) {
  if (std::isinf(prior.low())) return {x, 1, 0};
  if (std::isinf(prior.high())) {
    const double excess = std::exp(x);
    return {prior.low() + excess, excess, 1};
  }
  const double share = 1 / (1 + std::exp(-x));
  const double excess = (prior.high() - prior.low()) * share;
  return {prior.low() + excess, excess * (1 - share), 1 - 2 * share};
}

inline double unbounded_value(double value, const ScalarPrior& prior) {
  if (std::isinf(prior.low())) return value;
  return std::log(value - prior.low()) -
         (std::isinf(prior.high()) ? 0 : std::log(prior.high() - value));
}

}  // namespace epiweave
