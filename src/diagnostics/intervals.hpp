#pragma once

// Summaries of one sample. Each is NaN for an empty one.

#include <span>

namespace epiweave {

struct Interval {
  double low = 0;
  double high = 0;
};

double sample_mean(std::span<const double> values);
/// With divisor n - 1; NaN for one value.
double sample_variance(std::span<const double> values);

/// Interpolates between order statistics, as R and NumPy do by default.
double sorted_quantile(std::span<const double> sorted, double level);
/// The highest-posterior-density interval: the shortest that holds `mass`, as in R's coda.
Interval sorted_hpd(std::span<const double> sorted, double mass = 0.95);

}  // namespace epiweave
