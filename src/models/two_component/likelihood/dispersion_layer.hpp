#pragma once

#include "models/two_component/likelihood/cell_predictor.hpp"
#include "models/two_component/model/rates.hpp"

namespace epiweave::two_component {

/// An overdispersion for each count, as the likelihood needs it. Threads may call it for distinct
/// units.
class DispersionLayer {
 public:
  explicit DispersionLayer(const Spec& spec);

  CellPredictor predictor;

  /// After a change to any of these or to the counts: first this, then `refresh` for every unit.
  void prepare(const Rates& rates, const Values& values);
  void refresh(std::size_t unit, const Rates& rates, ConstRow counts, ConstRow valid);
  const Grid& overdispersions() const { return overdispersions_; }
  /// What they add to the constants of Poisson counts.
  double constant() const;

  /// Sets and notes the unit's `scores`, and returns their sum.
  double note_slopes(std::size_t unit, const UnitCells& cells);
  /// The log-likelihood's derivatives by the logarithms of the overdispersions.
  const Grid& scores() const { return scores_; }
  /// `scale` times their sums over units.
  std::vector<double> scores_by_time(double scale) const;

 private:
  const Spec& spec_;
  std::size_t length_;
  Grid overdispersions_, constant_slopes_, scores_, by_time_;
  std::vector<double> constants_;
};

}  // namespace epiweave::two_component
