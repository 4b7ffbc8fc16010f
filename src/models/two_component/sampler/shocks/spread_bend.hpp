#pragma once

#include "base/archive.hpp"
#include "models/two_component/model/shock_basis.hpp"

namespace epiweave::two_component {

/// A part's sd and drift can stand in for each other as long as their squares add up to about the
/// same, and a straight path would leave that circle. So the coordinate of the larger is shifted
/// by a multiple of the smaller's square. That is a shear, whose Jacobian is 1.
struct SpreadBend {
  std::size_t larger = 0, smaller = 0;  ///< Places in FieldParameters.
  /// How much the larger's coordinate falls for a unit of the smaller's square.
  double fall = 0;

  /// For a chain that is usually here. See FieldTarget for `information`.
  static SpreadBend of(const ShockBasis& basis, std::size_t part, const FieldParameters& usual,
                       double information);
  void archive(Archive& archive) { archive(larger, smaller, fall); }
};

}  // namespace epiweave::two_component
