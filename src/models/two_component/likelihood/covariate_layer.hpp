#pragma once

#include <span>
#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// The covariates by unit and time as the likelihood needs them: a factor on each unit's
/// background. Threads may call it for distinct units.
class CovariateLayer {
 public:
  explicit CovariateLayer(const Spec& spec);

  void set_factors(std::size_t unit, const std::vector<double>& coefficients);
  /// Sets the unit's background to its factors times `base`.
  void refresh(std::size_t unit, ConstRow base);
  ConstRow factors(std::size_t unit) const { return factors_.row(unit); }
  ConstRow background(std::size_t unit, std::size_t start) const {
    return backgrounds_.row(unit, start);
  }
  double factor(Cell cell) const { return factors_.get(cell.unit, cell.time - 1); }

  /// Notes a unit's derivatives by the logarithms of its backgrounds.
  void note_slopes(std::size_t unit, ConstRow by_logarithm);
  /// Adds `scale` times the derivatives by the coefficients, from all that were noted.
  void add_slopes(double scale, std::span<double> slopes) const;

 private:
  enum Constant : std::uint8_t { kZero, kOne };

  const Spec& spec_;
  const FieldKernels& math_;
  std::size_t length_, terms_;
  Grid columns_, factors_, backgrounds_, constants_;  ///< `columns_` has [unit * terms_ + term].
  std::vector<double> slopes_;
};

}  // namespace epiweave::two_component
