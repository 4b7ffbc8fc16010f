#include "diagnostics/intervals.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {

double sample_mean(std::span<const double> values) {
  if (values.empty()) return NAN;
  // Summing differences keeps the mean of a constant exact, and so its variance exactly 0.
  const double origin = std::isfinite(values[0]) ? values[0] : 0;
  double sum = 0;
  for (const double value : values) sum += value - origin;
  return origin + sum / static_cast<double>(values.size());
}

double sample_variance(std::span<const double> values) {
  if (values.size() < 2) return NAN;
  const double mean = sample_mean(values);
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / static_cast<double>(values.size() - 1);
}

double sorted_quantile(std::span<const double> sorted, double level) {
  if (sorted.empty()) return NAN;
  // Counting from 1 rounds as R does, which decides on which side of a quantile a draw falls.
  const double place = 1 + static_cast<double>(sorted.size() - 1) * std::clamp(level, 0.0, 1.0);
  const double below = sorted[static_cast<std::size_t>(std::floor(place)) - 1];
  const double above = sorted[static_cast<std::size_t>(std::ceil(place)) - 1];
  const double share = place - std::floor(place);
  return below == above ? below : (1 - share) * below + share * above;
}

Interval sorted_hpd(std::span<const double> sorted, double mass) {
  const std::size_t size = sorted.size();
  if (size == 0) return {NAN, NAN};
  if (size == 1) return {sorted[0], sorted[0]};
  const auto gap = std::clamp<std::size_t>(
      static_cast<std::size_t>(std::nearbyint(mass * static_cast<double>(size))), 1, size - 1);
  std::size_t best = 0;
  for (std::size_t k = 1; k + gap < size; ++k) {
    if (sorted[k + gap] - sorted[k] < sorted[best + gap] - sorted[best]) best = k;
  }
  return {sorted[best], sorted[best + gap]};
}

}  // namespace epiweave
