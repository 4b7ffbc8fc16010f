#include "models/two_component/posterior/mixture_scores.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "diagnostics/scores.hpp"
#include "models/two_component/model/priors.hpp"

namespace epiweave::two_component {
namespace {

/// Of a mixture, with equal weights if there are no `log_weights`.
double log_score(std::span<const Prediction> predictions, double observed,
                 std::span<const double> log_weights = {}) {
  std::vector<double> log_masses;
  for (const auto& [mean, overdispersion] : predictions) {
    log_masses.push_back(cell_log_mass(observed, mean, overdispersion) +
                         (log_weights.empty() ? 0 : log_weights[log_masses.size()]));
  }
  const double top = std::ranges::max(log_masses);
  double mass = 0;
  for (const double log_mass : log_masses) mass += std::exp(log_mass - top);
  return -top - std::log(mass / static_cast<double>(log_weights.empty() ? predictions.size() : 1));
}

/// Of the counts `first`, `first + step` and so on, up to a common factor.
void add_masses(std::span<const Prediction> predictions, double first, double step,
                std::vector<double>& masses) {
  const double negligible = -25 - std::log(step);
  // Components with one overdispersion differ by a log mass that is linear in the count.
  std::vector<double> shape;
  Prediction shaped{0, -1};
  for (const auto& [given, overdispersion] : predictions) {
    const double mean = std::max(given, kLeastMean), odds = mean / (1 + overdispersion * mean);
    const double start = cell_log_mass(first, mean, overdispersion);
    if (step == 1 && mean < 500) {
      // Each mass follows from the last, where that cannot underflow.
      double count = first, value = std::exp(start);
      for (double& sum : masses) {
        sum += value;
        value *= odds * (1 + overdispersion * count) / (count + 1);
        count += 1;
      }
      continue;
    }
    if (overdispersion != shaped.overdispersion) {
      shaped = {mean, overdispersion};
      shape.clear();
      for (double count = first; shape.size() < masses.size();) {
        shape.push_back(cell_log_mass(count, mean, overdispersion) - start);
        count += step;
      }
    }
    const double tilt = step * std::log(odds * (1 / shaped.mean + overdispersion));
    for (std::size_t k = 0; k < masses.size(); ++k) {
      const double log_mass = start + shape[k] + tilt * static_cast<double>(k);
      if (log_mass > negligible) masses[k] += std::exp(log_mass);
    }
  }
}

std::vector<Prediction> scaled(std::span<const Prediction> by_state,
                               const std::vector<double>& factors) {
  std::vector<Prediction> all(factors.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    all[k] = by_state[k % by_state.size()];
    all[k].mean *= factors[k];
  }
  return all;
}

}  // namespace

CellScores score_cell(std::span<const Prediction> predictions, double observed) {
  constexpr double kMostPoints = 2000;
  double low = HUGE_VAL, high = 0;
  for (const auto& [mean, overdispersion] : predictions) {
    const double sd = std::sqrt(mean * (1 + overdispersion * mean));
    low = std::min(low, mean - 8 * sd);
    high = std::max(high, mean + 8 * sd + 12 * overdispersion * mean + 5);
  }
  low = std::max(std::floor(low), 0.0);
  const double step = std::ceil((high - low) / kMostPoints);
  std::vector<double> masses(static_cast<std::size_t>(std::fmin((high - low) / step, kMostPoints)) +
                             1);
  add_masses(predictions, low + std::floor(step / 2), step, masses);
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  for (double& sum : masses) sum /= total;
  const CountDistribution distribution{low, step, masses};
  CellScores scores{log_score(predictions, observed),
                    ranked_probability_score(distribution, observed)};
  for (std::size_t k = 0; k < kCoverageLevels.size(); ++k)
    scores[2 + k] = interval_coverage(distribution, observed, kCoverageLevels[k]);
  return scores;
}

TimeEffectQuadrature::TimeEffectQuadrature(const std::vector<State>& states) {
  constexpr std::size_t kQuantiles = 100, kHalfGrid = 120;
  constexpr double kSpacing = 0.05;
  const auto factor = [&](std::size_t k, double deviate) {
    return std::exp(deviate * later_time_sd(states[k % states.size()].parameters));
  };
  for (std::size_t k = 0; k < kQuantiles; ++k) {
    const double centred = static_cast<double>(2 * k + 1) / kQuantiles - 1;
    quantiles_.push_back(factor(k, std::numbers::sqrt2 * boost::math::erf_inv(centred)));
  }
  for (std::size_t k = 0; k <= 2 * kHalfGrid; ++k) {
    const double deviate = kSpacing * (static_cast<double>(k) - kHalfGrid);
    grid_.push_back(factor(k, deviate));
    log_weights_.push_back(std::log(kSpacing / std::sqrt(2 * std::numbers::pi)) -
                           deviate * deviate / 2);
  }
}

CellScores TimeEffectQuadrature::score(std::span<const Prediction> by_state,
                                       double observed) const {
  // The body hardly feels the doubt about the overdispersion, and with one value costs far less.
  double overdispersion = 0;
  for (const Prediction& one : by_state)
    overdispersion += one.overdispersion / static_cast<double>(by_state.size());
  std::vector<Prediction> body = scaled(by_state, quantiles_);
  for (Prediction& one : body) one.overdispersion = overdispersion;
  CellScores scores = score_cell(body, observed);
  scores[0] = log_score(scaled(by_state, grid_), observed, log_weights_);
  return scores;
}

}  // namespace epiweave::two_component
