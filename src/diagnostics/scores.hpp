#pragma once

// Proper scores of a forecast of a count (Czado, Gneiting and Held 2009). Lower is better.

#include <span>

namespace epiweave {

/// A distribution on first, first + step, and so on. A step above 1 stands for a wide one, with
/// each mass gathered from `step` counts.
struct CountDistribution {
  double first = 0;
  double step = 1;
  std::span<const double> masses;
};

/// The ranked probability score: the sum over k of (P(X <= k) - [observed <= k])^2.
double ranked_probability_score(const CountDistribution& forecast, double observed);

/// How much of the observation lies in the central interval of probability `level`: the share of
/// its probability integral transform, which for a count is itself an interval. Its expectation
/// under a right forecast is `level`, however discrete that is.
double interval_coverage(const CountDistribution& forecast, double observed, double level);

}  // namespace epiweave
