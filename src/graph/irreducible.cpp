#include "graph/irreducible.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave {
namespace {

constexpr double kEigenTolerance = 1e-13;

/// Moves `vector` to `next`, scaled to sum to 1, and says whether that left it where it was. Each
/// element is judged against its own size, since a rare stage may drive all the growth.
bool settles(std::vector<double>& vector, std::vector<double> next) {
  normalise_to_sum_one(next);
  bool same = true;
  for (std::size_t k = 0; k < next.size(); ++k) {
    same = same && std::abs(next[k] - vector[k]) <= kEigenTolerance * next[k] + 1e-28;
  }
  vector = std::move(next);
  return same;
}

double total_growth(const SparseMatrix& matrix, const std::vector<double>& vector) {
  const std::vector<double> next = matrix.times(vector);
  return std::accumulate(next.begin(), next.end(), 0.0);
}

/// Gives up once dense factorisations would have been as quick.
bool iterate_powers(const SparseMatrix& matrix, std::vector<double>& vector) {
  std::vector<double> diagonal(matrix.size);
  for (const MatrixEntry& entry : matrix.entries) {
    if (entry.source == entry.target) diagonal[entry.source] += entry.value;
  }
  const double common = std::ranges::min(diagonal);
  const double dense = std::pow(matrix.size, 3) / static_cast<double>(matrix.entries.size());
  const double most = std::max(std::min(dense, 1000.0), dense / 20);
  for (std::size_t step = 0; static_cast<double>(step) < most; ++step) {
    std::vector<double> next = matrix.times(vector);
    const double growth = std::accumulate(next.begin(), next.end(), 0.0);
    // A shift changes no eigenvector. Taking out the common diagonal widens the gap to the second
    // eigenvalue, and putting a little back stops a periodic matrix from cycling.
    const double shift = 0.25 * std::max(growth - common, 1e-3 * growth) - common;
    for (int k = 0; k < matrix.size; ++k) next[k] = std::max(next[k] + shift * vector[k], 0.0);
    if (settles(vector, std::move(next))) return true;
  }
  return false;
}

/// Inverse iteration, with shifts that close in on the eigenvalue from above. A bracket keeps it
/// safe, however small the gap to the second eigenvalue.
void iterate_inverses(const SparseMatrix& matrix, std::vector<double>& vector) {
  const std::vector<double> row_sums = matrix.times(std::vector<double>(matrix.size, 1));
  double low = 0;
  double high = 1.01 * std::ranges::max(row_sums);
  double estimate = total_growth(matrix, vector);
  for (int round = 0; round < 400 && high - low > 1e-15 * high; ++round) {
    const bool trusted = estimate > low && estimate < high && round % 3 != 2;
    const double shift = trusted ? estimate + 0.01 * (high - estimate) : (low + high) / 2;
    const ShiftedFactors factors(matrix, shift);
    if (!factors.shift_is_above()) {
      low = shift;
      continue;
    }
    high = shift;
    for (int step = 0; step < 20; ++step) {
      std::vector<double> next = vector;
      factors.solve_in_place(next);
      if (settles(vector, std::move(next))) return;
    }
    estimate = total_growth(matrix, vector);
  }
}

}  // namespace

std::vector<std::vector<int>> matrix_successors(const SparseMatrix& matrix) {
  std::vector<std::vector<int>> successors(matrix.size);
  for (const MatrixEntry& entry : matrix.entries) {
    if (entry.value > 0) successors[entry.source].push_back(entry.target);
  }
  return successors;
}

// Tarjan's algorithm, with a stack of its own so that a long chain cannot overflow the real one.
std::vector<std::vector<int>> communicating_classes(
    const std::vector<std::vector<int>>& successors) {
  const int size = static_cast<int>(successors.size());
  std::vector<std::vector<int>> classes;
  std::vector<int> order(size, -1), lowest(size), open, path;
  std::vector<std::size_t> tried(size);
  int visited = 0;
  const auto enter = [&](int state) {
    order[state] = lowest[state] = visited++;
    open.push_back(state);
    path.push_back(state);
  };
  for (int root = 0; root < size; ++root) {
    if (order[root] < 0) enter(root);
    while (!path.empty()) {
      const int state = path.back();
      if (tried[state] < successors[state].size()) {
        const int next = successors[state][tried[state]];
        if (order[next] < 0) {
          enter(next);
        } else {
          lowest[state] = std::min(lowest[state], lowest[next]);
          ++tried[state];
        }
        continue;
      }
      path.pop_back();
      if (lowest[state] != order[state]) continue;
      const auto first = std::find(open.rbegin(), open.rend(), state).base() - 1;
      for (const int member : classes.emplace_back(first, open.end())) lowest[member] = size;
      open.erase(first, open.end());
    }
  }
  return classes;
}

int irreducible_period(const SparseMatrix& matrix) {
  const auto successors = matrix_successors(matrix);
  std::vector<int> depth(matrix.size, -1), queue{0};
  depth[0] = 0;
  int period = 0;
  for (std::size_t k = 0; k < queue.size(); ++k) {
    const int state = queue[k];
    for (const int next : successors[state]) {
      if (depth[next] < 0) {
        depth[next] = depth[state] + 1;
        queue.push_back(next);
      }
      period = std::gcd(period, depth[state] + 1 - depth[next]);
    }
  }
  return std::max(period, 1);
}

double irreducible_eigenvalue(const SparseMatrix& matrix, std::vector<double>& vector) {
  vector.assign(matrix.size, 1.0 / matrix.size);
  if (matrix.size > 1 && !iterate_powers(matrix, vector)) iterate_inverses(matrix, vector);
  return total_growth(matrix, vector);
}

ShiftedFactors::ShiftedFactors(const SparseMatrix& matrix, double shift)
    : size_(matrix.size), factors_(size_ * size_) {
  for (std::size_t k = 0; k < size_; ++k) factors_[k * size_ + k] = shift;
  for (const MatrixEntry& entry : matrix.entries) {
    factors_[entry.target * size_ + entry.source] -= entry.value;
  }
  for (std::size_t k = 0; k < size_; ++k) {
    const double* pivot_row = &factors_[k * size_];
    above_ = pivot_row[k] > 0;
    if (!above_) return;
    for (std::size_t i = k + 1; i < size_; ++i) {
      double* row = &factors_[i * size_];
      if (row[k] == 0) continue;
      const double multiple = row[k] /= pivot_row[k];
      for (std::size_t j = k + 1; j < size_; ++j) row[j] -= multiple * pivot_row[j];
    }
  }
}

void ShiftedFactors::solve_in_place(std::vector<double>& vector) const {
  for (std::size_t i = 0; i < size_; ++i) {
    const double* row = &factors_[i * size_];
    vector[i] -= std::inner_product(row, row + i, vector.data(), 0.0);
  }
  for (std::size_t i = size_; i-- > 0;) {
    const double* row = &factors_[i * size_];
    vector[i] -= std::inner_product(row + i + 1, row + size_, vector.data() + i + 1, 0.0);
    vector[i] /= row[i];
  }
}

double normalise_to_sum_one(std::vector<double>& vector) {
  const double sum = std::accumulate(vector.begin(), vector.end(), 0.0);
  if (sum > 0) {
    for (double& element : vector) element /= sum;
  }
  return sum;
}

}  // namespace epiweave
