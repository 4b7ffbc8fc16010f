#include "mcmc/arrow_metric.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

namespace epiweave {
namespace {

/// Replaces a symmetric matrix M by an R with R M R' = I, once M is made positive definite.
void make_inverse_root(double* entries, std::size_t size, double floor) {
  if (size == 0) return;
  const auto n = static_cast<Eigen::Index>(size);
  Eigen::Map<Eigen::MatrixXd> matrix(entries, n, n);
  if (!matrix.allFinite()) matrix.setIdentity();
  if (size == 1) {
    entries[0] = 1 / std::sqrt(std::max(std::abs(entries[0]), floor));
    return;
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver((matrix + matrix.transpose()) / 2);
  // Column-major storage of the transpose is row-major storage of the root.
  matrix = solver.eigenvectors() *
           solver.eigenvalues().cwiseAbs().cwiseMax(floor).cwiseSqrt().cwiseInverse().asDiagonal();
}

/// v becomes R v, or R' v; the elements of v are `stride` apart.
void apply_root(const double* root, std::size_t size, bool transposed, double* v,
                std::vector<double>& scratch, std::size_t stride = 1) {
  if (size == 1) {
    v[0] *= root[0];
    return;
  }
  scratch.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j) {
      sum += root[transposed ? j * size + i : i * size + j] * v[j * stride];
    }
    scratch[i] = sum;
  }
  for (std::size_t i = 0; i < size; ++i) v[i * stride] = scratch[i];
}

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

}  // namespace

ArrowMetric::ArrowMetric(const ArrowMatrix& matrix, double floor)
    : shared_(matrix.shared), blocks_(matrix.blocks), block_size_(matrix.block_size) {
  const std::size_t locals = blocks_ * block_size_;
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    std::vector<double>& with_shared = row < shared_ ? shared_root_ : cross_;
    for (std::size_t k = 0; k < shared_; ++k) with_shared.push_back(matrix.at(row, k));
    for (std::size_t k = 0; row >= shared_ && k < block_size_; ++k) {
      block_roots_.push_back(matrix.at(row, shared_ + k));
    }
  }
  std::vector<double> scratch;
  for (std::size_t first = 0; first < locals; first += block_size_) {
    double* root = &block_roots_[first * block_size_];
    make_inverse_root(root, block_size_, floor);
    for (std::size_t k = 0; k < shared_; ++k) {
      apply_root(root, block_size_, false, &cross_[first * shared_ + k], scratch, shared_);
    }
  }
  const auto shared = static_cast<Eigen::Index>(shared_);
  const Eigen::Map<RowMajorMatrix> cross(cross_.data(), static_cast<Eigen::Index>(locals), shared);
  Eigen::Map<RowMajorMatrix>(shared_root_.data(), shared, shared) -= cross.transpose() * cross;
  make_inverse_root(shared_root_.data(), shared_, floor);
}

void ArrowMetric::whiten(std::span<double> v) const {
  std::vector<double> scratch;
  const std::size_t locals = blocks_ * block_size_;
  for (std::size_t first = 0; first < locals; first += block_size_) {
    apply_root(&block_roots_[first * block_size_], block_size_, false, &v[shared_ + first],
               scratch);
  }
  Eigen::Map<Eigen::VectorXd> shared(v.data(), static_cast<Eigen::Index>(shared_));
  for (std::size_t i = 0; i < locals; ++i)
    shared -= Eigen::VectorXd::Map(cross_.data() + i * shared_, shared.size()) * v[shared_ + i];
  apply_root(shared_root_.data(), shared_, false, v.data(), scratch);
}

void ArrowMetric::colour(std::span<double> v) const {
  std::vector<double> scratch;
  const std::size_t locals = blocks_ * block_size_;
  apply_root(shared_root_.data(), shared_, true, v.data(), scratch);
  for (std::size_t i = 0; i < locals; ++i) {
    double sum = 0;
    for (std::size_t k = 0; k < shared_; ++k) sum += cross_[i * shared_ + k] * v[k];
    v[shared_ + i] -= sum;
  }
  for (std::size_t first = 0; first < locals; first += block_size_) {
    apply_root(&block_roots_[first * block_size_], block_size_, true, &v[shared_ + first], scratch);
  }
}

}  // namespace epiweave
