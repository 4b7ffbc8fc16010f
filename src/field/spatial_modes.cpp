#include "field/spatial_modes.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace epiweave {

SpatialModes::SpatialModes(std::size_t count, std::span<const double> distances)
    : places(count), vectors(count * count) {
  const auto n = static_cast<Eigen::Index>(count);
  const auto size = static_cast<double>(count);
  Eigen::Map<Eigen::MatrixXd> modes(vectors.data(), n, n);
  modes.col(0).setConstant(1 / std::sqrt(size));
  if (distances.empty()) {
    // Helmert contrasts.
    for (Eigen::Index k = 1; k < n; ++k) {
      const auto before = static_cast<double>(k);
      modes.col(k).head(k).setConstant(1 / std::sqrt(before * (before + 1)));
      modes(k, k) = -std::sqrt(before / (before + 1));
    }
    return;
  }

  const Eigen::Map<const Eigen::MatrixXd> given(distances.data(), n, n);
  Eigen::MatrixXd covariance = -(given + given.transpose()) / 2;
  const double mean_distance = -covariance.mean();
  covariance.colwise() -= covariance.rowwise().mean().eval();
  covariance.rowwise() -= covariance.colwise().mean().eval();
  // This sets the constant apart from the other modes that have no variance, as the last of all.
  covariance.array() += 2 * covariance.norm() / size;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(covariance);

  // Two random points of a square lie 0.52 sides apart, on average.
  spacing = mean_distance / 0.52 / std::sqrt(size);
  // On a plane, the spectrum of that covariance is 2 pi / (spacing^2 wavenumber^3). Distances along
  // a graph can give a mode no variance or less: it counts as one far finer than the spacing.
  wavenumbers.assign(count, 0);
  for (Eigen::Index k = 1; k < n; ++k) {
    modes.col(k) = solver.eigenvectors().col(n - 1 - k);
    const double variance = std::max(solver.eigenvalues()[n - 1 - k], 1e-3 * spacing);
    wavenumbers[k] = std::cbrt(2 * std::numbers::pi / (spacing * spacing * variance));
  }
}

std::vector<double> SpatialModes::synthesise(std::span<const double> coefficients) const {
  const auto n = static_cast<Eigen::Index>(places);
  std::vector<double> values(places);
  Eigen::Map<Eigen::VectorXd>(values.data(), n) =
      Eigen::Map<const Eigen::MatrixXd>(vectors.data(), n, n) *
      Eigen::Map<const Eigen::VectorXd>(coefficients.data(), n);
  return values;
}

}  // namespace epiweave
