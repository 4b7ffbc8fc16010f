#include "field/place_noise.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace epiweave {
namespace {

std::vector<double> short_range_shape(const SpatialModes& modes) {
  constexpr double kRangeTimesWavenumber = 1.5;
  const double range = kRangeTimesWavenumber / modes.wavenumbers[modes.places / 2];
  std::vector<double> shape(modes.places);
  for (std::size_t mode = 1; mode < modes.places; ++mode)
    shape[mode] = std::pow(1 + std::pow(range * modes.wavenumbers[mode], 2), -1.5);
  return shape;
}

/// By power iteration, and so from below.
double largest_eigenvalue(const Eigen::MatrixXd& matrix) {
  constexpr int kIterations = 50;
  Eigen::VectorXd vector = matrix * Eigen::VectorXd::LinSpaced(matrix.rows(), 0, 1);
  for (int k = 0; k < kIterations; ++k) vector = matrix * vector.normalized();
  return std::fmax(vector.norm(), 1);
}

}  // namespace

PlaceNoise::PlaceNoise(const SpatialModes& modes)
    : shape(short_range_shape(modes)),
      variances(modes.places),
      by_coefficient(modes.vectors),
      by_normal(modes.vectors.size()) {
  const auto n = static_cast<Eigen::Index>(modes.places);
  const Eigen::Map<const Eigen::MatrixXd> vectors(modes.vectors.data(), n, n);
  Eigen::Map<Eigen::MatrixXd> weights(by_coefficient.data(), n, n), root(by_normal.data(), n, n);
  for (Eigen::Index mode = 0; mode < n; ++mode) weights.col(mode) *= mode > 0 ? 1 / shape[mode] : 0;
  Eigen::MatrixXd precision = weights * vectors.transpose();
  Eigen::VectorXd sds = precision.diagonal().cwiseSqrt().cwiseInverse();
  precision = sds.asDiagonal() * precision * sds.asDiagonal();

  // With variances V and precision P, the noise has the covariance V - V P V given the field.
  constexpr double kMargin = 1.02;
  double divisor = largest_eigenvalue(precision);
  Eigen::LLT<Eigen::MatrixXd> given;
  do {
    divisor *= kMargin;
    given.compute(Eigen::MatrixXd::Identity(n, n) - precision / divisor);
  } while (given.info() != Eigen::Success);
  sds /= std::sqrt(divisor);
  root = given.matrixL();
  root = sds.asDiagonal() * root;
  weights = sds.cwiseAbs2().asDiagonal() * weights;
  Eigen::Map<Eigen::VectorXd>(variances.data(), n) = sds.cwiseAbs2();
}

}  // namespace epiweave
