#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// An overdispersion for each unit, and what it adds to the constants of Poisson counts. That takes
/// only the unit's distinct counts, which are few. Threads may call it for distinct units.
class UnitDispersion {
 public:
  explicit UnitDispersion(const Spec& spec);

  /// `refresh` must follow.
  void set_counts(std::size_t unit, std::vector<double> counts);
  void refresh(std::size_t unit, double log_overdispersion);

  double overdispersion(std::size_t unit) const { return units_[unit].overdispersion; }
  double constant() const;
  /// The derivative of that by the logarithm of one unit's overdispersion.
  double constant_slope(std::size_t unit) const { return constants_[unit].log_overdispersion; }

 private:
  struct Unit {
    std::vector<double> counts, frequencies;  ///< Padded with 0.
    double overdispersion = 0;
  };

  const Kernels& kernels_;  ///< In double precision, since a frequency multiplies any rounding.
  std::vector<Unit> units_;
  std::vector<CellConstant> constants_;
};

}  // namespace epiweave::two_component
