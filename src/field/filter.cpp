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
    Eigen::Vector2d persistence, innovation;
    for (Index k = 0; k < 2; ++k) {
      persistence[k] = dynamics_.persistence[k * n + mode];
      innovation[k] = dynamics_.innovation[k * n + mode];
    }
    Eigen::Matrix2d spread = Eigen::Matrix2d::Zero();
    for (std::size_t step = 0; step < steps; ++step) {
      spread = spread.cwiseProduct(persistence * persistence.transpose());
      spread.diagonal() += innovation;
      const Eigen::Vector2d with_sum = spread.rowwise().sum();
      spread -= with_sum * with_sum.transpose() * information / (1 + information * with_sum.sum());
    }
    for (Index a = 0; a < 2; ++a) {
      for (Index b = 0; b < 2; ++b)
        covariance_[(a * n + mode) * mean_.size() + b * n + mode] = spread(a, b);
    }
  }
}

FieldFilter::Prediction FieldFilter::step(const ShockResponse& response, const Observe& observe) {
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
  MatrixXd summed = spread.topRows(n) + spread.bottomRows(n);
  MatrixXd with_terms = modes * summed;
  summed = (with_terms.leftCols(n) + with_terms.rightCols(n)).transpose();
  const MatrixXd among = modes * summed;
  const VectorXd expected = as_vector(field_values(modes_, mean_));
  const VectorXd with_national = among.rowwise().mean();
  Prediction predicted{{expected.mean(), std::max(with_national.mean(), 0.0)}, {}};
  for (Index i = 0; i < n; ++i) {
    predicted.beyond.push_back(
        {expected[i] - predicted.national.mean,
         std::max(among(i, i) - 2 * with_national[i] + predicted.national.variance, 0.0)});
  }

  // Fisher scoring, with the values at expected + among * weights (Rasmussen and Williams 2006,
  // algorithm 3.1). An observation depends on its own place's value and on the mean of all.
  VectorXd weights = VectorXd::Zero(n), shift = weights, own = weights, common(n), residuals(n);
  const auto observed = [&](const MatrixXd& values) -> MatrixXd {
    return own.asDiagonal() * values + common * values.colwise().mean();
  };
  VectorXd stretches(n);
  Eigen::LLT<MatrixXd> system;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const double national = expected.mean() + shift.mean();
    for (Index i = 0; i < n; ++i) {
      // A factor is observed at its mean, which lies above its median.
      const double before = predicted.beyond[i].variance,
                   left = before / (1 + before * own[i] * own[i]);
      stretches[i] = response.stretch(i);
      const ShockFactor at =
          response.at(i, expected[i] + shift[i] + left * stretches[i] / 2, national);
      const Evidence evidence = observe(i, at.factor);
      const double root = std::sqrt(evidence.information);
      own[i] = root * at.slope / at.factor;
      common[i] = root - own[i];
      residuals[i] = root > 0 ? evidence.score / root : 0;
    }
    system.compute(observed(observed(among).transpose()) + MatrixXd::Identity(n, n));
    const VectorXd pull = system.solve(residuals + observed(shift));
    const VectorXd change =
        (own.cwiseProduct(pull) - weights).array() + common.dot(pull) / static_cast<double>(n);
    // The values are logarithms, so a long step would overshoot by orders of magnitude.
    const VectorXd moved = among * change;
    const double longest = moved.cwiseProduct(stretches).cwiseAbs().maxCoeff(),
                 share = 1 / std::max(longest, 1.0);
    weights += share * change;
    shift += share * moved;
    if (longest < 0.02) break;
  }
  mean += with_terms.transpose() * weights;
  with_terms = observed(with_terms);
  system.matrixL().solveInPlace(with_terms);
  spread.selfadjointView<Eigen::Lower>().rankUpdate(with_terms.transpose(), -1);
  spread.triangularView<Eigen::StrictlyUpper>() = spread.transpose();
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
