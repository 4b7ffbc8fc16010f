#include "mcmc/metric.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <cmath>

namespace epiweave {
namespace {

using Eigen::MatrixXd;

/// One column per observation, less their mean.
MatrixXd centred(const std::vector<double>& values, Eigen::Index size) {
  const Eigen::Map<const MatrixXd> all(values.data(), size,
                                       static_cast<Eigen::Index>(values.size()) / size);
  return all.colwise() - all.rowwise().mean();
}

/// The scatter of the columns, with a ridge that is in proportion to its diagonal and fades as
/// observations come to outnumber dimensions.
MatrixXd ridged_scatter(const MatrixXd& columns) {
  MatrixXd scatter = columns * columns.transpose();
  const double crowding = static_cast<double>(columns.rows()) / static_cast<double>(columns.cols());
  scatter.diagonal() *= 1 + 1e-6 + 0.2 * crowding * crowding;
  return scatter;
}

}  // namespace

Metric::Metric(std::span<const double> scales, bool dense)
    : size_(scales.size()), dense_(dense), factor_(dense ? size_ * size_ : size_) {
  for (std::size_t i = 0; i < size_; ++i) factor_[dense ? i * size_ + i : i] = scales[i];
}

void Metric::add_to_position(double factor, std::span<const double> z, std::span<double> x) const {
  for (std::size_t i = 0; i < size_; ++i) {
    double sum = dense_ ? 0 : factor_[i] * z[i];
    for (std::size_t j = 0; dense_ && j <= i; ++j) sum += factor_[i * size_ + j] * z[j];
    x[i] += factor * sum;
  }
}

void Metric::whiten_gradient(std::span<const double> gradient, std::span<double> z) const {
  for (std::size_t i = 0; i < size_; ++i) {
    z[i] = factor_[dense_ ? i * size_ + i : i] * gradient[i];
    for (std::size_t j = 0; dense_ && j < i; ++j) z[j] += factor_[i * size_ + j] * gradient[i];
  }
}

void Metric::observe(std::span<const double> x, std::span<const double> gradient) {
  positions_.insert(positions_.end(), x.begin(), x.end());
  gradients_.insert(gradients_.end(), gradient.begin(), gradient.end());
}

void Metric::update() {
  const auto size = static_cast<Eigen::Index>(size_);
  MatrixXd x = centred(positions_, size);
  MatrixXd gradient = centred(gradients_, size);
  // A chain that has stood still leaves rounding error alone after centring.
  const bool moved = !std::equal(positions_.begin() + size, positions_.end(), positions_.begin());
  positions_.clear();
  gradients_.clear();
  if (!moved) return;

  if (!dense_) {
    for (Eigen::Index i = 0; i < size; ++i) {
      const double scale = std::sqrt(x.row(i).norm() / gradient.row(i).norm());
      if (std::isnormal(scale)) factor_[i] = scale;
    }
    return;
  }

  // In the present coordinates z, solve S G S = X. With G = R R', S = R'^-1 (R' X R)^(1/2) R^-1.
  Eigen::Map<MatrixXd> stored(factor_.data(), size, size);
  const MatrixXd old = stored.transpose();
  old.triangularView<Eigen::Lower>().solveInPlace(x);
  gradient = old.transpose() * gradient;
  const Eigen::LLT<MatrixXd> split(ridged_scatter(gradient));
  if (split.info() != Eigen::Success) return;
  const MatrixXd root = split.matrixL();
  const MatrixXd inner = root.transpose() * ridged_scatter(x) * root;
  MatrixXd inverse = MatrixXd::Identity(size, size);
  root.triangularView<Eigen::Lower>().solveInPlace(inverse);
  const MatrixXd middle = Eigen::SelfAdjointEigenSolver<MatrixXd>(inner).operatorSqrt();
  const Eigen::LLT<MatrixXd> change(inverse.transpose() * middle * inverse);
  if (change.info() != Eigen::Success) return;
  const MatrixXd next = old * MatrixXd(change.matrixL());
  if (next.allFinite()) stored = next.transpose();
}

}  // namespace epiweave
