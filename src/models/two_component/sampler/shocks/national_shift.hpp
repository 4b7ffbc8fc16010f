#pragma once

#include <vector>

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// Adds a series to the logarithm of every unit's background. The national shock keeps its mean of
/// 0, and the intercept takes the rest, which is a linear change of coordinates.
class NationalShift {
 public:
  /// Whether the model has what it moves.
  static bool possible(const Spec& spec) {
    return spec.shocks && !spec.prior_only && spec.blocks[kGamma].is_free(0);
  }

  explicit NationalShift(Workspace& work);

  /// Of the national shock, by cosine.
  const std::vector<double>& precisions() const { return precisions_; }
  /// After the shift, up to a constant. A shift has ShockBasis::length elements.
  double log_prior(const std::vector<double>& shift) const;
  std::vector<double> log_prior_slopes(const std::vector<double>& shift) const;
  /// Nothing else may follow.
  void make(std::vector<double> shift);

 private:
  Workspace& work_;
  std::vector<double> coefficients_, precisions_;
};

/// Each time's sum over units of a row of theirs, times a factor of theirs.
std::vector<double> row_totals(const Workspace& work, ConstRow UnitCells::*row,
                               const std::vector<double>& factors);

}  // namespace epiweave::two_component
