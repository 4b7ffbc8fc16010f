#include "field/filter.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace epiweave {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const VectorXd> as_vector(const std::vector<double>& values) {
  return {values.data(), static_cast<Index>(values.size())};
}

}  // namespace

FieldFilter::FieldFilter(const SpatialModes& modes, FieldDynamics dynamics, FieldTerms mean,
                         double information, std::size_t steps)
    : modes_(modes),
      dynamics_(std::move(dynamics)),
      mean_(std::move(mean)),
      covariance_(mean_.size() * mean_.size()) {
  // With the same information everywhere, each mode is a filter of its own.
  const std::size_t n = modes.places;
  for (std::size_t mode = 0; mode < n; ++mode) {
    Eigen::Vector3d persistence, innovation;
    for (Index k = 0; k < 3; ++k) {
      persistence[k] = dynamics_.persistence[k * n + mode];
      innovation[k] = dynamics_.innovation[k * n + mode];
    }
    Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
    for (std::size_t step = 0; step < steps; ++step) {
      spread = spread.cwiseProduct(persistence * persistence.transpose());
      spread.diagonal() += innovation;
      const Eigen::Vector3d with_sum = spread.rowwise().sum();
      spread -= with_sum * with_sum.transpose() * information / (1 + information * with_sum.sum());
    }
    for (Index a = 0; a < 3; ++a) {
      for (Index b = 0; b < 3; ++b)
        covariance_[(a * n + mode) * mean_.size() + b * n + mode] = spread(a, b);
    }
  }
}

std::vector<FieldFilter::Normal> FieldFilter::step(const Observe& observe) {
  constexpr int kMostIterations = 30;
  const auto n = static_cast<Index>(modes_.places), size = static_cast<Index>(mean_.size());
  const Eigen::Map<const MatrixXd> modes(modes_.vectors.data(), n, n);
  Eigen::Map<MatrixXd> spread(covariance_.data(), size, size);
  Eigen::Map<VectorXd> mean(mean_.data(), size);
  const auto persistence = as_vector(dynamics_.persistence);
  mean.array() *= persistence.array();
  spread = persistence.asDiagonal() * spread * persistence.asDiagonal();
  spread.diagonal() += as_vector(dynamics_.innovation);

  // The covariances of the places' values with the terms, and with each other.
  MatrixXd summed = spread.topRows(n) + spread.middleRows(n, n) + spread.bottomRows(n);
  MatrixXd with_terms = modes * summed;
  summed =
      (with_terms.leftCols(n) + with_terms.middleCols(n, n) + with_terms.rightCols(n)).transpose();
  const MatrixXd among = modes * summed;
  const std::vector<double> expected = field_values(modes_, mean_);

  // Fisher scoring, with the values at expected + among * weights (Rasmussen and Williams 2006,
  // algorithm 3.1). A factor's mean is exp(value + variance / 2), so that is where it is observed.
  VectorXd weights = VectorXd::Zero(n), shift = weights, roots = weights, target(n);
  Eigen::LLT<MatrixXd> factor;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    for (Index i = 0; i < n; ++i) {
      const double variance = among(i, i) / (1 + among(i, i) * roots[i] * roots[i]);
      const Evidence evidence = observe(i, expected[i] + shift[i] + variance / 2);
      roots[i] = std::sqrt(evidence.information);
      target[i] = evidence.information * shift[i] + evidence.score;
    }
    MatrixXd system = roots.asDiagonal() * among * roots.asDiagonal();
    system.diagonal().array() += 1;
    factor.compute(system);
    const VectorXd pushed = roots.cwiseProduct(among * target);
    const VectorXd change = target - roots.cwiseProduct(factor.solve(pushed)) - weights;
    // The values are logarithms, so a long step would overshoot by orders of magnitude.
    const VectorXd moved = among * change;
    const double longest = moved.cwiseAbs().maxCoeff(), share = 1 / std::max(longest, 1.0);
    weights += share * change;
    shift += share * moved;
    if (longest < 0.01) break;
  }
  mean += with_terms.transpose() * weights;
  with_terms = roots.asDiagonal() * with_terms;
  factor.matrixL().solveInPlace(with_terms);
  spread.selfadjointView<Eigen::Lower>().rankUpdate(with_terms.transpose(), -1);
  spread.triangularView<Eigen::StrictlyUpper>() = spread.transpose();

  std::vector<Normal> predicted(n);
  for (Index i = 0; i < n; ++i) predicted[i] = {expected[i], std::max(among(i, i), 0.0)};
  return predicted;
}

std::vector<FieldTerms> FieldFilter::draw(std::size_t count, Random& random) const {
  const auto size = static_cast<Index>(mean_.size());
  MatrixXd spread = Eigen::Map<const MatrixXd>(covariance_.data(), size, size);
  spread.diagonal().array() += SpectrumRow::kLeastVariance;
  const MatrixXd root = Eigen::LLT<MatrixXd>(spread).matrixL();
  std::vector<FieldTerms> all(count, mean_);
  VectorXd noise(size);
  for (FieldTerms& terms : all) {
    for (double& x : noise) x = random.normal();
    Eigen::Map<VectorXd>(terms.data(), size) += root * noise;
  }
  return all;
}

}  // namespace epiweave
