#include "models/gravity/posterior.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave::gravity {

Posterior::Posterior(const Settings& settings, Spread spread)
    : SmoothModel(parameter_set(settings, spread), settings),
      spread_(std::move(spread)),
      kernel_(spread_, settings),
      likelihood_(kernel_, spread_.infected) {}

RunLength Posterior::default_length() const {
  return large() ? RunLength{.warmup = 200, .draws = 750} : RunLength{.warmup = 400, .draws = 1500};
}

ParameterValues Posterior::guess() const {
  const std::vector<double> counts = new_infections(spread_.infected);
  const auto locations = static_cast<double>(kernel_.locations());
  double sources = counts[0];
  double chances = 1;
  std::vector<std::size_t> gaps(counts.size(), 1);
  for (std::size_t period = 1; period < counts.size(); ++period) {
    chances += sources * (locations - sources);
    sources += counts[period];
    if (counts[period - 1] == 0) gaps[period] = gaps[period - 1] + 1;
  }
  // An infection after a lull rules out quick waning, by many orders of magnitude if g is steep.
  double needed_g = 3;
  for (std::size_t target = 0; target < kernel_.locations(); ++target) {
    const std::size_t period = spread_.infected[target];
    if (period < counts.size()) needed_g = std::max(needed_g, kernel_.g(target, gaps[period]));
  }
  ParameterValues values(kFirstEffect + kernel_.covariates().size());
  values[kIntercept] = std::log((sources - counts[0] + 1) / chances) + 1;
  values[kDistanceDecay] = 0.7;
  values[kMassPower] = 0.5;
  values[kWaning] = 1 / needed_g;
  return values;
}

}  // namespace epiweave::gravity
