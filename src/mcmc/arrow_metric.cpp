#include "mcmc/arrow_metric.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <type_traits>

namespace epiweave {
namespace {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Calls `work` with `size` as a type. Most blocks have one or two coordinates, which take a
/// fraction of the time if Eigen knows it.
template <class Work>
void with_size(std::size_t size, Work work) {
  if (size == 1) return work(std::integral_constant<int, 1>());
  if (size == 2) return work(std::integral_constant<int, 2>());
  if (size > 2) work(std::integral_constant<int, Eigen::Dynamic>());
}

/// Replaces each symmetric matrix M of this `size` by an R with R M R' = I, once M is made positive
/// definite.
void make_inverse_roots(std::span<double> entries, std::size_t size, double floor) {
  with_size(size, [&](auto known) {
    using Matrix = Eigen::Matrix<double, known(), known()>;
    const auto n = static_cast<Eigen::Index>(size);
    Eigen::SelfAdjointEigenSolver<Matrix> solver;
    for (std::size_t first = 0; first < entries.size(); first += size * size) {
      Eigen::Map<Matrix> matrix(&entries[first], n, n);
      if (!matrix.allFinite()) matrix.setIdentity();
      solver.computeDirect((matrix + matrix.transpose()) / 2);
      // Column-major storage of the transpose is row-major storage of the root.
      matrix =
          solver.eigenvectors() *
          solver.eigenvalues().cwiseAbs().cwiseMax(floor).cwiseSqrt().cwiseInverse().asDiagonal();
    }
  });
}

/// Each block of `v` becomes its root R times it, or R' times it.
template <bool kTransposed>
void apply_roots(std::span<const double> roots, std::size_t size, double* v) {
  with_size(size, [&](auto known) {
    const std::size_t n = known() > 0 ? known() : size;
    boost::container::small_vector<double, 2> given(n);
    for (std::size_t first = 0; first < roots.size(); first += n * n, v += n) {
      std::copy_n(v, n, given.begin());
      for (std::size_t i = 0; i < n; ++i) {
        double sum = 0;
        for (std::size_t j = 0; j < n; ++j)
          sum += roots[first + (kTransposed ? j * n + i : i * n + j)] * given[j];
        v[i] = sum;
      }
    }
  });
}

}  // namespace

ArrowMetric::ArrowMetric(const ArrowMatrix& matrix, double floor)
    : shared_(static_cast<std::ptrdiff_t>(matrix.shared)),
      locals_(static_cast<std::ptrdiff_t>(matrix.blocks * matrix.block_size)),
      block_size_(matrix.block_size),
      block_roots_(locals_ * block_size_),
      cross_(locals_ * shared_),
      shared_root_(shared_ * shared_) {
  const auto width = static_cast<Eigen::Index>(block_size_);
  const auto entries =
      RowMajorMatrix::Map(matrix.entries.data(), shared_ + locals_, shared_ + width);
  RowMajorMatrix::Map(block_roots_.data(), locals_, width) =
      entries.bottomRightCorner(locals_, width);
  make_inverse_roots(block_roots_, block_size_, floor);
  auto cross = Eigen::MatrixXd::Map(cross_.data(), locals_, shared_);
  cross = entries.bottomLeftCorner(locals_, shared_);
  for (Eigen::Index k = 0; k < shared_; ++k)
    apply_roots<false>(block_roots_, block_size_, cross.col(k).data());
  RowMajorMatrix::Map(shared_root_.data(), shared_, shared_) =
      entries.topLeftCorner(shared_, shared_) - cross.transpose() * cross;
  make_inverse_roots(shared_root_, shared_, floor);
}

void ArrowMetric::whiten(std::span<double> v) const {
  auto all = Eigen::VectorXd::Map(v.data(), shared_ + locals_);
  apply_roots<false>(block_roots_, block_size_, v.data() + shared_);
  all.head(shared_).noalias() -=
      Eigen::MatrixXd::Map(cross_.data(), locals_, shared_).transpose() * all.tail(locals_);
  apply_roots<false>(shared_root_, shared_, v.data());
}

void ArrowMetric::colour(std::span<double> v) const {
  auto all = Eigen::VectorXd::Map(v.data(), shared_ + locals_);
  apply_roots<true>(shared_root_, shared_, v.data());
  all.tail(locals_).noalias() -=
      Eigen::MatrixXd::Map(cross_.data(), locals_, shared_) * all.head(shared_);
  apply_roots<true>(block_roots_, block_size_, v.data() + shared_);
}

}  // namespace epiweave
