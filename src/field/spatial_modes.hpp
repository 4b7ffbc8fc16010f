#pragma once

#include <span>
#include <vector>

namespace epiweave {

/// An orthonormal basis of patterns over places, from broad to fine. Mode 0 is constant.
///
/// The others are the principal components of a Brownian field, whose differences have a variance
/// in proportion to distance. An exponential covariance is nearly diagonal in them at any range,
/// since each is close to a wave of one length.
struct SpatialModes {
  /// `distances` is [from * count + to]. If it is empty, the modes are arbitrary.
  SpatialModes(std::size_t count, std::span<const double> distances);

  /// The sum of the modes, each times its coefficient.
  std::vector<double> synthesise(std::span<const double> coefficients) const;

  std::size_t places;
  std::vector<double> vectors;      ///< [mode * places + place]
  std::vector<double> wavenumbers;  ///< Radians per unit of distance. Empty without distances.
  double spacing = 0;               ///< The typical distance from a place to the next.
};

}  // namespace epiweave
