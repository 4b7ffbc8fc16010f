#include "diagnostics/scores.hpp"

#include <algorithm>

namespace epiweave {

double ranked_probability_score(const CountDistribution& forecast, double observed) {
  double score = std::max(forecast.first - observed, 0.0);
  double count = forecast.first, cumulative = 0;
  for (const double mass : forecast.masses) {
    cumulative += mass;
    const double below = std::clamp(observed - count, 0.0, forecast.step);
    score += below * cumulative * cumulative +
             (forecast.step - below) * (1 - cumulative) * (1 - cumulative);
    count += forecast.step;
  }
  return score + std::max(observed - count, 0.0);
}

double interval_coverage(const CountDistribution& forecast, double observed, double level) {
  double count = forecast.first, below = 0, at = 0;
  for (const double mass : forecast.masses) {
    if (count + forecast.step <= observed) {
      below += mass;
    } else if (count <= observed) {
      at = mass;
    }
    count += forecast.step;
  }
  return Pit{below, at}.share_within((1 - level) / 2, (1 + level) / 2);
}

double Pit::share_within(double low, double high) const {
  if (at < 1e-12) return below >= low && (below < high || high == 1) ? 1 : 0;
  if (below >= low && below + at <= high) return 1;
  return std::max(std::min(below + at, high) - std::max(below, low), 0.0) / at;
}

}  // namespace epiweave
