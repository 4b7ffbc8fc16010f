#include "models/two_component/likelihood/unit_dispersion.hpp"

#include <algorithm>
#include <boost/math/special_functions/chebyshev.hpp>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace epiweave::two_component {

UnitDispersion::UnitDispersion(const Spec& spec)
    : kernels_(kernels(Precision::kDouble, spec.kernel_target)),
      interpolating_(spec.shocks != nullptr),
      units_(spec.units),
      constants_(spec.units) {}

void UnitDispersion::set_counts(std::size_t unit, std::vector<double> counts) {
  Unit& own = units_[unit] = {};
  std::ranges::sort(counts);
  for (const double count : counts) {
    if (own.counts.empty() || count != own.counts.back()) {
      own.counts.push_back(count);
      own.frequencies.push_back(0);
    }
    own.frequencies.back() += 1;
  }
  own.counts.resize(padded_length(own.counts.size()));
  own.frequencies.resize(own.counts.size());
}

CellConstant UnitDispersion::summed(const Unit& unit, double log_overdispersion) const {
  thread_local std::vector<double> values, slopes;
  values.assign(unit.counts.size(), log_overdispersion);
  slopes.resize(values.size());
  const double value = kernels_.disperse(unit.counts.data(), unit.frequencies.data(), values.data(),
                                         values.size(), values.data(), slopes.data());
  return {value, std::accumulate(slopes.begin(), slopes.end(), 0.0)};
}

UnitDispersion::Series UnitDispersion::series_about(const Unit& unit, double centre) const {
  Series series;
  for (std::size_t node = 0; node < kTerms; ++node) {
    const double x = std::cos(std::numbers::pi * (static_cast<double>(node) + 0.5) / kTerms);
    const CellConstant there = summed(unit, centre + x);
    double term = 2.0 / kTerms, last = x * term;
    for (std::size_t k = 0; k < kTerms; ++k) {
      series.value[k] += term * there.value;
      series.slope[k] += term * there.log_overdispersion;
      last = std::exchange(term, boost::math::chebyshev_next(x, term, last));
    }
  }
  return series;
}

void UnitDispersion::refresh(std::size_t unit, double log_overdispersion) {
  Unit& own = units_[unit];
  own.overdispersion =
      std::exp(std::clamp(log_overdispersion, -kLargestLogDispersion, kLargestLogDispersion));
  const double centre = 2 * std::round(log_overdispersion / 2);
  if (!interpolating_ || !(std::abs(centre) < kLargestLogDispersion)) {
    constants_[unit] = summed(own, log_overdispersion);
    return;
  }
  const auto [place, fresh] = own.series.try_emplace(centre);
  if (fresh) place->second = series_about(own, centre);
  const Series& series = place->second;
  // Both sums share the polynomials, whose recurrence is what takes the time.
  const double x = log_overdispersion - centre;
  CellConstant sum{series.value[0] / 2, series.slope[0] / 2};
  double term = x, last = 1;
  for (std::size_t k = 1; k < kTerms; ++k) {
    sum.value += term * series.value[k];
    sum.log_overdispersion += term * series.slope[k];
    last = std::exchange(term, boost::math::chebyshev_next(x, term, last));
  }
  constants_[unit] = sum;
}

double UnitDispersion::constant() const {
  return std::transform_reduce(constants_.begin(), constants_.end(), 0.0, std::plus(),
                               [](const CellConstant& unit) { return unit.value; });
}

}  // namespace epiweave::two_component
