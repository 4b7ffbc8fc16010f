#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// The prior of one unit's shocks given all the others'. It is diagonal in the cosines, so every
/// vector here is by cosine, and is 0 for the constant.
class UnitPriors {
 public:
  UnitPriors(const Spec& spec, const State& state);

  /// The precision between two units, or within one.
  std::vector<double> precisions(std::size_t a, std::size_t b) const;
  /// The derivative of minus the log prior by the unit's shocks.
  std::vector<double> pulls(std::size_t unit) const;
  /// Catches up with a change to one unit's shocks.
  void shift(std::size_t unit, const std::vector<double>& change);

 private:
  std::vector<double> products(const Grid& by_mode, ConstRow weights) const;

  const Spec& spec_;
  Grid places_;              ///< Each unit's value of each mode.
  Grid precisions_, pulls_;  ///< Of the field's coefficients.
};

}  // namespace epiweave::two_component
