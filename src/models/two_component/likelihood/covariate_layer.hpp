#pragma once

#include "models/two_component/likelihood/cell_predictor.hpp"

namespace epiweave::two_component {

/// A factor by unit and time, the exponential of a predictor, as the likelihood needs it. Threads
/// may call it for distinct units.
class CovariateLayer {
 public:
  CovariateLayer(const Spec& spec, CellPredictor terms);

  CellPredictor predictor;

  /// After a change to the predictor's coefficients.
  void set_factors(std::size_t unit);
  ConstRow factors(std::size_t unit, std::size_t start = 0) const {
    return factors_.row(unit, start);
  }
  double factor(Cell cell) const { return factors_.get(cell.unit, cell.time - 1); }

  /// Sets the unit's background to its factors times `base`, and times `mask` if that is not null.
  void refresh(std::size_t unit, ConstRow base, ConstRow mask);
  ConstRow background(std::size_t unit, std::size_t start) const {
    return backgrounds_.row(unit, start);
  }

 private:
  const FieldKernels& math_;
  std::size_t length_;
  Grid factors_, backgrounds_, ones_;
};

}  // namespace epiweave::two_component
