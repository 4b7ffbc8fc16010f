#pragma once

#include <vector>

namespace epiweave {

/// What one individual in `source` contributes to `target` in one step: the entry in row `target`
/// and column `source` of a projection matrix.
struct MatrixEntry {
  int source = 0;
  int target = 0;
  double value = 0;
};

/// A square matrix of finite, non-negative numbers. Entries at the same place add up.
struct SparseMatrix {
  int size = 0;
  std::vector<MatrixEntry> entries;

  /// One step of the projection.
  std::vector<double> times(const std::vector<double>& state) const;
  SparseMatrix transposed() const;
};

/// From the arrays of a fit's `next_generation` group. An entry outside the matrix, or one that is
/// negative or not finite, is an InputError.
SparseMatrix sparse_matrix(int size, const std::vector<double>& sources,
                           const std::vector<double>& targets, const std::vector<double>& values);

/// The largest real eigenvalue, which is also the spectral radius (Perron and Frobenius).
struct DominantEigen {
  double value = 0;
  std::vector<double> right;  ///< The stable distribution: it sums to 1.
  std::vector<double> left;   ///< Reproductive values, which also sum to 1.
  /// False if several parts of a reducible matrix grow at this rate. Then the vectors need not be
  /// unique, and the eigenvalue has no derivatives.
  bool simple = true;
  /// Above 1, a projection cycles with this period around the stable distribution.
  int period = 1;
};

/// Each holds for reducible and periodic matrices too.
DominantEigen dominant_eigen(const SparseMatrix& matrix);
double dominant_eigenvalue(const SparseMatrix& matrix);

/// The effect of removing one link, in both directions, from the whole matrix.
struct LinkRemoval {
  int from = 0;  ///< Less than `to`.
  int to = 0;
  double eigenvalue = 0;  ///< Without the link.
  double drop = 0;
};

/// At most `count` links, those whose removal lowers the dominant eigenvalue most. Every drop is
/// exact and above 0. In a large matrix, only the links with the highest elasticities are tried.
std::vector<LinkRemoval> rank_link_removals(const SparseMatrix& matrix, std::size_t count);

}  // namespace epiweave
