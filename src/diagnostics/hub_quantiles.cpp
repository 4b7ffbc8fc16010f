#include "diagnostics/hub_quantiles.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {

double hub_quantile(const HubQuantiles& quantiles, double level) {
  return quantiles.at(std::ranges::find(kHubLevels, level) - kHubLevels.begin());
}

HubQuantiles hub_quantiles_of(std::vector<double> values) {
  if (values.empty()) {
    HubQuantiles undefined;
    undefined.fill(NAN);
    return undefined;
  }
  std::ranges::replace_if(
      values, [](double value) { return std::isnan(value); }, INFINITY);
  std::ranges::sort(values);
  HubQuantiles quantiles{};
  for (std::size_t k = 0; k < kHubLevels.size(); ++k) {
    // The margin keeps a product such as 0.55 * 100 from rounding up past a whole number.
    const double rank = std::ceil(kHubLevels[k] * static_cast<double>(values.size()) - 1e-9);
    quantiles[k] = values[static_cast<std::size_t>(rank) - 1];
  }
  return quantiles;
}

IntervalScore weighted_interval_score(const HubQuantiles& quantiles, double observed) {
  constexpr std::size_t kMedian = kHubLevels.size() / 2;
  if (std::isunordered(quantiles[kMedian], observed)) return {NAN, NAN, NAN};
  IntervalScore score;
  for (std::size_t k = 0; k <= kMedian; ++k) {
    const double low = quantiles[k], high = quantiles[kHubLevels.size() - 1 - k];
    const double weight = (k == kMedian ? 0.5 : 1) / (kMedian + 0.5);
    if (high > low) score.dispersion += weight * kHubLevels[k] * (high - low);
    score.overprediction += weight * std::max(low - observed, 0.0);
    score.underprediction += weight * std::max(observed - high, 0.0);
  }
  return score;
}

IntervalScore log_weighted_interval_score(HubQuantiles quantiles, double observed) {
  for (double& quantile : quantiles) quantile = std::log1p(quantile);
  return weighted_interval_score(quantiles, std::log1p(observed));
}

}  // namespace epiweave
