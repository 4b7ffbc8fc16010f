#pragma once

// The prior of a Gaussian field over places and times.
//
// The field is the sum of a national part, the same everywhere; a regional part, with a correlation
// near exp(-distance / range); and a local part, independent between places. In time each part is a
// first-order autoregression plus a random walk, its drift. Each of those six terms has mean 0 over
// time at every place, and its own root mean square.
//
// All are diagonal in one basis, spatial modes times cosines in time, so the field's coefficients
// there are independent, and its prior is just their variances.

#include <array>
#include <vector>

#include "field/cosine_transform.hpp"
#include "field/spatial_modes.hpp"

namespace epiweave {

enum FieldPart : std::uint8_t { kNational, kRegional, kLocal };
inline constexpr std::size_t kFieldParts = SpectrumRow::kParts;

/// Each part's sd, persistence and drift, and then the range. An absent part has sd and drift 0.
struct FieldParameters : std::array<double, 3 * kFieldParts + 1> {
  static constexpr std::size_t sd(std::size_t part) { return 3 * part; }
  static constexpr std::size_t persistence(std::size_t part) { return 3 * part + 1; }
  static constexpr std::size_t drift(std::size_t part) { return 3 * part + 2; }
  static constexpr std::size_t kRange = 3 * kFieldParts;
  /// Whether parameter k is an sd or a drift.
  static constexpr bool is_spread(std::size_t k) { return k < kRange && k % 3 != 1; }
};

/// The spectrum of an autoregression with variance 1; at persistence 1, of a random walk.
struct TimeSpectrum {
  TimeSpectrum() = default;
  TimeSpectrum(const CosineTransform& cosines, double persistence);

  std::vector<double> power;  ///< By coefficient; 0 for the constant.
  std::vector<double> slope;  ///< Its derivative by the persistence.
  double innovation = 0;      ///< The variance of what each step adds.
};

/// Rows are cosines, in the order of their transform, and columns are spatial modes.
struct Spectrum {
  Spectrum(const SpatialModes& modes, const CosineTransform& cosines, const FieldParameters& at);

  /// A coefficient's variance is the sum over parts of this times the part's shape.
  double power(std::size_t part, std::size_t row) const;
  double variance(std::size_t row, std::size_t mode) const;
  /// Adds the derivatives by the parameters that follow from those by one row's powers, and by
  /// the multiple of `range_slope` in its variances.
  void add_slopes(std::size_t row, const RowSlopes& by_row, FieldParameters& slopes) const;

  FieldParameters parameters;
  std::array<TimeSpectrum, kFieldParts> autoregressions;
  TimeSpectrum walk;
  std::array<std::vector<double>, kFieldParts> shapes;  ///< By mode. Each has mean 1.
  std::vector<double> range_slope;                      ///< Of the regional shape.
};

}  // namespace epiweave
