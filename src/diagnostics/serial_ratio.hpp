#pragma once

// Inference on a mean over time, whose neighbouring terms depend on each other.

#include <cmath>
#include <vector>

namespace epiweave {

/// With a 95% interval. That and the p-value are NaN with fewer than 4 times.
struct SerialEstimate {
  double value = NAN;
  double low = NAN;
  double high = NAN;
  double p_value = NAN;  ///< Two-sided, for a true value of 0.
};

/// What one time adds to both sides of a ratio. For a mean, `below` counts the terms of `above`.
struct RatioTerm {
  double above = 0;
  double below = 0;
};

/// The ratio of the sums, for terms in the order of time. Those less than `overlap` apart may share
/// their errors outright, as forecasts of the same weeks do.
///
/// The variance is the mean square of the residuals' slowest cosine components, which are nearly
/// independent whatever the dependence at short range. The ratio to it is then Student's t, with
/// a degree of freedom for each component: so the interval allows for how little a short series
/// says about its own dependence.
SerialEstimate serial_ratio(const std::vector<RatioTerm>& terms, std::size_t overlap);

}  // namespace epiweave
