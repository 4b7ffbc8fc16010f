#include "models/two_component/likelihood/unit_dispersion.hpp"

#include <algorithm>
#include <numeric>

namespace epiweave::two_component {

UnitDispersion::UnitDispersion(const Spec& spec)
    : kernels_(kernels(Precision::kDouble, spec.kernel_target)),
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

void UnitDispersion::refresh(std::size_t unit, double log_overdispersion) {
  Unit& own = units_[unit];
  thread_local std::vector<double> values, slopes;
  values.assign(own.counts.size(), log_overdispersion);
  slopes.resize(values.size());
  constants_[unit].value =
      kernels_.disperse(own.counts.data(), own.frequencies.data(), values.data(), values.size(),
                        values.data(), slopes.data());
  constants_[unit].log_overdispersion = std::accumulate(slopes.begin(), slopes.end(), 0.0);
  own.overdispersion = values[0];
}

double UnitDispersion::constant() const {
  return std::transform_reduce(constants_.begin(), constants_.end(), 0.0, std::plus(),
                               [](const CellConstant& unit) { return unit.value; });
}

}  // namespace epiweave::two_component
