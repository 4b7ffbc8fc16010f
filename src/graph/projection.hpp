#pragma once

// Population projection: Caswell (2001), Matrix Population Models, chapters 4 and 9.

#include <vector>

#include "graph/perron.hpp"

namespace epiweave {

/// The states at steps 0 to `steps`.
std::vector<std::vector<double>> project_states(const SparseMatrix& matrix,
                                                std::vector<double> initial, std::size_t steps);

/// The derivatives of the growth rate by each entry. They are NaN unless the eigenvalue is simple.
class GrowthDerivatives {
 public:
  explicit GrowthDerivatives(DominantEigen eigen);
  double sensitivity(int source, int target) const;
  /// On the log scale of both. Over all entries, these sum to 1.
  double elasticity(const MatrixEntry& entry) const;

 private:
  DominantEigen eigen_;
  double overlap_;
};

}  // namespace epiweave
