#pragma once

// The prior of a Gaussian field over places and times.
//
// The field is the sum of a national part, the same everywhere; a regional part, with a correlation
// near exp(-distance / range); and a local part, independent between places. The last two have mean
// 0 over places. In time each part is the sum of two first-order autoregressions: a fast one, and a
// slow one, its drift. Each of those six terms has mean 0 over time, and its own root mean square.
//
// The regional and local parts share their two persistences. With one each, the data would seldom
// say which part is the faster, and the posterior would have two modes. The national drift is a
// random walk.
//
// All are diagonal in one basis, spatial modes times cosines in time, so the field's coefficients
// there are independent, and its prior is just their variances.

#include <array>
#include <vector>

#include "field/cosine_transform.hpp"
#include "field/spatial_modes.hpp"
#include "kernels/field_kernels.hpp"

namespace epiweave {

enum FieldPart : std::uint8_t { kNational, kRegional, kLocal };
inline constexpr std::size_t kFieldParts = SpectrumRow::kParts;

/// Each part's sd and drift, three persistences, and the range. An absent part has 0 for both.
struct FieldParameters : std::array<double, 2 * kFieldParts + 4> {
  static constexpr std::size_t sd(std::size_t part) { return 2 * part; }
  static constexpr std::size_t drift(std::size_t part) { return 2 * part + 1; }
  static constexpr bool is_spread(std::size_t k) { return k < 2 * kFieldParts; }
  static constexpr std::size_t kNationalPersistence = 6, kPersistence = 7, kDriftPersistence = 8;
  static constexpr std::size_t kRange = 9;
  /// Those that concern the national part, and nothing else.
  static constexpr std::array<std::size_t, 3> kNationalOnes{0, 1, kNationalPersistence};
};

/// The spectrum of an autoregression with variance 1; at persistence 1, of a random walk.
struct TimeSpectrum {
  TimeSpectrum(const CosineTransform& cosines, double correlation);

  double persistence;
  std::vector<double> power;  ///< By coefficient; 0 for the constant.
  std::vector<double> slope;  ///< Its derivative by the persistence.
  double innovation = 0;      ///< The variance of what each step adds.
};

/// Rows are cosines, in the order of their transform, and columns are spatial modes.
struct Spectrum {
  Spectrum(const SpatialModes& modes, const CosineTransform& cosines, const FieldParameters& at);

  const TimeSpectrum& fast(std::size_t part) const {
    return part == kNational ? national_fast : other_fast;
  }
  const TimeSpectrum& slow(std::size_t part) const {
    return part == kNational ? national_slow : other_slow;
  }
  /// A coefficient's variance is the sum over parts of this times the part's shape.
  double power(std::size_t part, std::size_t row) const {
    const double sd = parameters[FieldParameters::sd(part)];
    const double drift = parameters[FieldParameters::drift(part)];
    return sd * sd * fast(part).power[row] + drift * drift * slow(part).power[row];
  }
  double variance(std::size_t row, std::size_t mode) const;
  /// Adds the derivatives by the parameters that follow from those by one row's powers, and by
  /// the multiple of `range_slope` in its variances.
  void add_slopes(std::size_t row, const RowSlopes& by_row, FieldParameters& slopes) const;

  FieldParameters parameters;
  TimeSpectrum national_fast, national_slow, other_fast, other_slow;
  std::array<std::vector<double>, kFieldParts> shapes;  ///< By mode. Each has mean 1.
  std::vector<double> range_slope;                      ///< Of the regional shape.
};

}  // namespace epiweave
