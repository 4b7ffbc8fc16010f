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

/// The probability integral transform of a count: uniform from `below` to `below + at`.
struct Pit {
  double below = 0;  ///< The probability of a smaller count.
  double at = 0;     ///< That of the count itself.

  /// How much of it lies between two probabilities. Adjoining ranges from 0 to 1 share all of it.
  double share_within(double low, double high) const;
};

/// The ranked probability score: the sum over k of (P(X <= k) - [observed <= k])^2.
double ranked_probability_score(const CountDistribution& forecast, double observed);

/// How much of the observation lies in the central interval of probability `level`: the share of
/// its probability integral transform, which for a count is itself an interval. Its expectation
/// under a right forecast is `level`, however discrete that is.
double interval_coverage(const CountDistribution& forecast, double observed, double level);

}  // namespace epiweave
