#include "graph/projection.hpp"

#include <cmath>
#include <numeric>

namespace epiweave {

std::vector<std::vector<double>> project_states(const SparseMatrix& matrix,
                                                std::vector<double> initial, std::size_t steps) {
  std::vector<std::vector<double>> states{std::move(initial)};
  while (states.size() <= steps) states.push_back(matrix.times(states.back()));
  return states;
}

GrowthDerivatives::GrowthDerivatives(DominantEigen eigen)
    : eigen_(std::move(eigen)),
      overlap_(eigen_.simple ? std::inner_product(eigen_.left.begin(), eigen_.left.end(),
                                                  eigen_.right.begin(), 0.0)
                             : NAN) {}

double GrowthDerivatives::sensitivity(int source, int target) const {
  return eigen_.left[target] * eigen_.right[source] / overlap_;
}

double GrowthDerivatives::elasticity(const MatrixEntry& entry) const {
  return sensitivity(entry.source, entry.target) * entry.value / eigen_.value;
}

}  // namespace epiweave
