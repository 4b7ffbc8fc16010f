#pragma once

// A forecast as the forecast hubs take it, and the score by which they judge it.

#include <array>
#include <vector>

namespace epiweave {

/// The levels that the forecast hubs ask for: a median, and the ends of 11 central intervals.
inline constexpr std::array<double, 23> kHubLevels{0.01, 0.025, 0.05, 0.1, 0.15, 0.2,   0.25, 0.3,
                                                   0.35, 0.4,   0.45, 0.5, 0.55, 0.6,   0.65, 0.7,
                                                   0.75, 0.8,   0.85, 0.9, 0.95, 0.975, 0.99};

using HubQuantiles = std::array<double, kHubLevels.size()>;

/// The quantile at `level`, which must be one of kHubLevels.
double hub_quantile(const HubQuantiles& quantiles, double level);

/// Each quantile is one of the values, so those of counts are whole numbers. NaN, in which a path
/// that exploded can end, counts as infinite. With no values, all are NaN.
HubQuantiles hub_quantiles_of(std::vector<double> values);

/// The weighted interval score, in its three parts. Lower is better.
struct IntervalScore {
  double dispersion = 0;       ///< For the intervals' widths.
  double overprediction = 0;   ///< For what of the forecast lies above the observation.
  double underprediction = 0;  ///< Likewise below.

  double sum() const { return dispersion + overprediction + underprediction; }
};

/// An interval that leaves out alpha has the weight alpha / 2, and the median 1 / 2, so the score
/// is twice the mean quantile loss. NaN if the quantiles or the observation are.
IntervalScore weighted_interval_score(const HubQuantiles& quantiles, double observed);
/// The same of log(1 + count), on which a small place weighs as much as a large one.
IntervalScore log_weighted_interval_score(HubQuantiles quantiles, double observed);

}  // namespace epiweave
