#pragma once

// The parts that perron.cpp is built from.

#include <vector>

#include "graph/perron.hpp"

namespace epiweave {

/// For each source, the targets of its positive entries.
std::vector<std::vector<int>> matrix_successors(const SparseMatrix& matrix);

/// The sets of states that all lead to one another. Each comes after all those that it leads to.
std::vector<std::vector<int>> communicating_classes(
    const std::vector<std::vector<int>>& successors);

/// The greatest common divisor of the cycle lengths of an irreducible matrix; 1 without cycles.
int irreducible_period(const SparseMatrix& matrix);

/// The dominant eigenvalue of an irreducible matrix. Its right vector, which sums to 1, goes to
/// `vector`.
double irreducible_eigenvalue(const SparseMatrix& matrix, std::vector<double>& vector);

/// The LU factors of shift * I - matrix. They are found without pivoting, which Eigen does not
/// offer: then all pivots are positive just when the shift is above the dominant eigenvalue, and
/// solutions stay non-negative however badly the matrix is scaled.
class ShiftedFactors {
 public:
  ShiftedFactors(const SparseMatrix& matrix, double shift);
  bool shift_is_above() const { return above_; }
  /// Needs `shift_is_above()`.
  void solve_in_place(std::vector<double>& vector) const;

 private:
  std::size_t size_;
  std::vector<double> factors_;
  bool above_ = true;
};

/// Scales a non-negative vector to sum to 1, unless it is all 0, and returns the sum that it had.
double normalise_to_sum_one(std::vector<double>& vector);

}  // namespace epiweave
