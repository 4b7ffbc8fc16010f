#pragma once

#include <vector>

#include "field/spatial_modes.hpp"

namespace epiweave {

/// Splits a field with variance `shape` in each mode into noise that is independent between places,
/// less its mean, and a smoother rest.
///
/// The noise's variance at a place is in proportion to the field's there given all other places,
/// and about half of it, which is as much as the rest can spare. One variance for all would be far
/// less, since two places that nearly coincide would set it.
struct PlaceNoise {
  /// The modes must have wavenumbers.
  explicit PlaceNoise(const SpatialModes& modes);

  /// That of a regional field whose range is about the spacing. Most fields, whether regional or
  /// local, are a multiple of this and not much more in their finer modes. It is 0 for mode 0.
  std::vector<double> shape;
  std::vector<double> variances;  ///< By place.
  /// Given the field, the noise is its coefficients times the first of these, plus standard normals
  /// times the second. Both are [k * places + place].
  std::vector<double> by_coefficient, by_normal;
};

}  // namespace epiweave
