#pragma once

#include <array>
#include <map>
#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// An overdispersion for each unit, and what it adds to the constants of Poisson counts. That takes
/// only the unit's distinct counts, which are few unless they are large. Threads may call it for
/// distinct units.
///
/// With shocks it is needed a hundred times a step, and comes from Chebyshev series in the
/// logarithm of the overdispersion. It is analytic within pi of the real line, so they err by about
/// 1e-11 of it.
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
  static constexpr std::size_t kTerms = 14;
  struct Series {
    std::array<double, kTerms> value{}, slope{};
  };
  struct Unit {
    std::vector<double> counts, frequencies;  ///< Padded with 0.
    double overdispersion = 0;
    std::map<double, Series> series;  ///< By centre: an even number. Each reaches 1 from that.
  };

  CellConstant summed(const Unit& unit, double log_overdispersion) const;
  Series series_about(const Unit& unit, double centre) const;

  const Kernels& kernels_;  ///< In double precision, since a frequency multiplies any rounding.
  bool interpolating_;
  std::vector<Unit> units_;
  std::vector<CellConstant> constants_;
};

}  // namespace epiweave::two_component
