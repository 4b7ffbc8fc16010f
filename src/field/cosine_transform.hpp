#pragma once

#include <vector>

#include "kernels/orthogonal_map.hpp"

namespace epiweave {

/// The orthonormal discrete cosine transform (type II), factored into plane
/// rotations by splitting it into even and odd halves, down to an odd length. It works in place, so
/// its coefficients come out in an order of its own, and with either sign.
struct CosineTransform {
  /// For the shortest series that is quick to transform and has at least `least` elements. Its
  /// length is a multiple of kRowMultiple.
  explicit CosineTransform(std::size_t least);

  std::size_t length() const { return frequencies.size(); }
  /// The coefficients of a series, which is padded with zeros.
  std::vector<double> analyse(std::vector<double> series) const;

  OrthogonalMap map;
  std::vector<double> frequencies;  ///< Of each coefficient, in radians per step.
  std::vector<double> cosines;      ///< Of those.
};

}  // namespace epiweave
