#pragma once

// The inner loops of a latent Gaussian field on units and times: its change of basis, its prior,
// and its passage into the mean.

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "kernels/grid.hpp"
#include "kernels/orthogonal_map.hpp"

namespace epiweave {

/// The prior variances of one row of coefficients: the sum over three parts of a power, which
/// belongs to the row, times a shape along it.
struct SpectrumRow {
  static constexpr std::size_t kParts = 3;
  /// Keeps a coefficient that has no variance out of divisions.
  static constexpr double kLeastVariance = 1e-10;

  std::size_t length = 0;  ///< A multiple of kRowMultiple. The shapes are 0 in the padding.
  std::array<double, kParts> powers{};
  std::array<ConstRow, kParts> shapes{};
  /// The derivative of a shape by some parameter; RowSlopes says what it does.
  ConstRow shape_slope{};
  /// What the data are taken to tell of each coefficient, as 1 / variance, and its derivative by
  /// some parameter.
  ConstRow information{}, information_slope{};
  bool with_log_prior = true;  ///< If false, `posterior_slopes` may leave out its logarithms.
};

struct RowSlopes {
  double log_prior = 0;
  std::array<double, SpectrumRow::kParts> powers{};
  double shape = 0;        ///< By adding a multiple of `shape_slope` to the variances.
  double information = 0;  ///< By adding a multiple of `information_slope` to the information.
};

/// The right factor of a product is stored in strips of this many columns, one below another, so
/// that it is read in order.
inline constexpr std::size_t kStrip = 3 * kRowMultiple;
Grid packed(Precision precision, std::size_t rows, std::size_t columns,
            const std::function<double(std::size_t, std::size_t)>& element,
            std::size_t strip = kStrip);

/// A few cells of the field whose coefficients are `scales` times those that a kernel is given.
struct FieldCells {
  const OrthogonalMap& transform;
  std::size_t length;  ///< Of a series.
  std::size_t size;    ///< The number of places.
  /// Both are `packed` in strips of kRowMultiple modes, and had a row for each cosine or place.
  const Grid &scales, &modes;
  std::span<const std::uint32_t> times, places;
};

/// One unit's rows, as `backgrounds` has them, and the derivatives by its backgrounds.
struct ShockCells {
  std::size_t length = 0;  ///< A multiple of kRowMultiple.
  ConstRow x{}, national{}, level{}, rising{};
  ConstRow by_background{};
  ConstRow scales{}, covariate{};
  double factor = 1;  ///< On the derivatives that are stored.
};
/// Sums of by_background times: rising * scales * (x - national), that times covariate, and
/// level - rising.
struct ShockSums {
  double stretch = 0, covariate = 0, steady = 0;
};

/// A coefficient with variance v is sqrt(v / (1 + information v)) times its standardised value.
struct FieldKernels {
  /// Rows [first, last) of one strip of out = left * right, where `right` is from `packed` and had
  /// `inner` rows. Their number is a multiple of 8.
  void (*multiply)(const Grid& left, const Grid& right, std::size_t inner, std::size_t first,
                   std::size_t last, std::size_t strip, Grid& out);
  /// Transforms each of the kRowMultiple rows of `series` from `first` on, and stores them as those
  /// columns of `coefficients`. A row has `length` elements.
  void (*analyse)(const OrthogonalMap& transform, std::size_t length, std::size_t first,
                  const Grid& series, Grid& coefficients);
  /// The inverse of that.
  void (*synthesise)(const OrthogonalMap& transform, std::size_t length, std::size_t first,
                     const Grid& coefficients, Grid& series);
  /// What the kRowMultiple modes from `first` on give each cell.
  void (*to_cells)(const FieldCells& cells, std::size_t first, const Grid& coefficients,
                   Row values);
  /// Adds the transpose of that, times a weight for each cell.
  void (*from_cells)(const FieldCells& cells, std::size_t first, const double* weights,
                     Grid& coefficients);
  void (*to_coefficients)(const SpectrumRow& row, ConstRow standardised, Row coefficients);
  void (*to_standardised)(const SpectrumRow& row, ConstRow coefficients, Row standardised);
  /// Takes in `slopes` the log-likelihood's derivatives by the coefficients, and leaves there the
  /// log posterior's by their standardised values, whose prior is that of `log_prior`.
  RowSlopes (*posterior_slopes)(const SpectrumRow& row, ConstRow standardised, Row slopes);
  /// Replaces each coefficient by a draw, given it, of a part of it whose prior variance is `power`
  /// times `shape`. `noise` is standard normal. It needs only the row's powers and shapes.
  void (*draw_part)(const SpectrumRow& row, double power, ConstRow shape, ConstRow noise,
                    Row coefficients);
  /// With rising = level * exp((x - national) * stretch * scales), stores that and
  /// background = steady * level + (1 - steady) * rising. The exponent is held to kLargestShock.
  void (*backgrounds)(ConstRow x, ConstRow national, ConstRow level, double steady, double stretch,
                      ConstRow scales, std::size_t length, Row background, Row rising);
  /// out = level * exp(x), with x held likewise. `out` may be `x`.
  void (*exponentials)(ConstRow x, ConstRow level, std::size_t length, Row out);
  /// Stores factor * by_background * rising * scales.
  ShockSums (*shock_slopes)(const ShockCells& cells, Row slopes);
  /// Adds a * b to `sum`.
  void (*add_product)(ConstRow a, ConstRow b, std::size_t length, Row sum);
  /// out = scale * a * b. `out` may be one of them.
  void (*product)(double scale, ConstRow a, ConstRow b, std::size_t length, Row out);
};

/// Beyond it a mean or its square would leave single precision.
inline constexpr double kLargestShock = 20;

/// `target` is as for `kernels`.
const FieldKernels& field_kernels(Precision precision, const std::string& target = "auto");
const FieldKernels& plain_field_kernels(Precision precision);

}  // namespace epiweave
