#include "models/gravity/kernel.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "diagnostics/intervals.hpp"
#include "graph/paths.hpp"

namespace epiweave::gravity {
namespace {

constexpr std::size_t kMostLocations = 20000;

std::vector<double> all_distances(const Landscape& landscape, const Settings& settings) {
  const std::size_t size = landscape.size();
  if (size > kMostLocations) {
    fail_input("the gravity model takes at most {} locations, not {}", kMostLocations, size);
  }
  const double usual = landscape.places.on_globe && !landscape.graph ? 100 : 1;
  const double unit = settings.distance_unit.value_or(usual);
  const double power = settings.distance_power;
  std::vector<double> distances(size * size);
  for (std::size_t a = 0; a < size; ++a) {
    const std::vector<int> hops =
        landscape.graph ? hop_distances(*landscape.graph, static_cast<int>(a)) : std::vector<int>{};
    for (std::size_t b = 0; b < a; ++b) {
      const double length = hops.empty() ? landscape.places.distance(a, b) : hops[b];
      distances[a * size + b] = length < 0 ? kNoLimit : std::pow(length / unit, power);
      distances[b * size + a] = distances[a * size + b];
    }
  }
  return distances;
}

}  // namespace

ParameterSet parameter_set(const Settings& settings, const Spread& spread) {
  const Prior coefficient = Prior::normal(0, 3.16227766);  // A variance of 10.
  const bool treated = !spread.treated.empty();
  std::vector<ParameterSpec> specs{
      {.name = "intercept", .prior = Prior::normal(0, 10), .low = -kNoLimit},
      {.name = "distance_decay", .prior = Prior::lognormal(0, 1), .may_be_low = true},
      {.name = "mass_power",
       .prior = Prior::lognormal(0, 1),
       .may_be_low = true,
       .used = !spread.landscape.mass.empty()},
      {.name = "waning",
       .prior = Prior::exponential(1),
       .may_be_low = true,
       .used = settings.form != Form::kZero},
      {.name = "protection", .prior = coefficient, .low = -kNoLimit, .used = treated},
      {.name = "containment", .prior = coefficient, .low = -kNoLimit, .used = treated}};
  for (const auto& covariate : spread.landscape.covariates) {
    specs.push_back({.name = "effect_" + covariate.first, .prior = coefficient, .low = -kNoLimit});
  }
  return {specs, settings};
}

Kernel::Kernel(const Spread& spread, const Settings& settings)
    : form_(settings.form),
      periods_(spread.periods()),
      distance_(all_distances(spread.landscape, settings)),
      treated_(spread.treated),
      ever_treated_(spread.landscape.size()) {
  std::vector<double> masses = spread.landscape.mass;
  masses.resize(spread.landscape.size(), 1);
  const double largest = std::ranges::max(masses);
  for (const double mass : masses) {
    log_mass_.push_back(std::log(mass));
    pace_.push_back(form_ == Form::kExpCaves ? (largest + 1) / (mass + 1) : 1);
  }
  for (const auto& covariate : spread.landscape.covariates) {
    std::vector<double>& values = covariates_.emplace_back(covariate.second);
    const double mean = sample_mean(values);
    const double sd = std::sqrt(sample_variance(values));
    for (double& value : values) value = (value - mean) / sd;
  }
  for (std::size_t cell = 0; cell < treated_.size(); ++cell) {
    if (treated_[cell] != 0) ever_treated_[cell % locations()] = 1;
  }
}

double Kernel::g(std::size_t target, std::size_t age) const {
  const auto since = static_cast<double>(age - 1);
  if (form_ == Form::kZero) return 0;
  // The cap prevents overflow, far beyond where the chance of infection is 0.
  return form_ == Form::kLinear ? since : std::expm1(std::min(pace_[target] * since, 200.));
}

double Kernel::baseline(const ParameterValues& values, std::size_t target) const {
  double sum = values[kIntercept];
  for (std::size_t k = 0; k < covariates_.size(); ++k) {
    sum += values[kFirstEffect + k] * covariates_[k][target];
  }
  return sum;
}

std::vector<double> Kernel::lightness(const ParameterValues& values) const {
  std::vector<double> result = log_mass_;
  for (double& value : result) value = std::exp(-values[kMassPower] * value);
  return result;
}

}  // namespace epiweave::gravity
