// The field's kernels as their definitions read: one element at a time, in double precision.

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/field_kernels.hpp"

namespace epiweave {
namespace {

template <class Real>
struct PlainField {
  static double at(ConstRow row, std::size_t k) { return static_cast<const Real*>(row)[k]; }
  static void put(Row row, std::size_t k, double value) {
    static_cast<Real*>(row)[k] = static_cast<Real>(value);
  }

  static void multiply(const Grid& left, const Grid& right, std::size_t inner, std::size_t first,
                       std::size_t last, std::size_t strip, Grid& out) {
    const std::size_t end = std::min((strip + 1) * kStrip, out.stride());
    for (std::size_t row = first; row < last; ++row) {
      for (std::size_t column = strip * kStrip; column < end; ++column) {
        double sum = 0;
        for (std::size_t k = 0; k < inner; ++k)
          sum += left.get(row, k) * right.get(strip * inner + k, column % kStrip);
        out.set(row, column, sum);
      }
    }
  }

  static void analyse(const OrthogonalMap& transform, std::size_t length, std::size_t first,
                      const Grid& series, Grid& coefficients) {
    std::vector<double> values(length);
    for (std::size_t i = first; i < first + kRowMultiple; ++i) {
      series.read(i, values);
      transform.apply(values);
      for (std::size_t k = 0; k < length; ++k) coefficients.set(k, i, values[k]);
    }
  }

  static void to_cells(const FieldCells& cells, std::size_t first, const Grid& coefficients,
                       Row values) {
    std::vector<double> series(cells.length), sums(cells.times.size());
    const std::size_t panel = first / kRowMultiple;
    for (std::size_t mode = first; mode < first + kRowMultiple; ++mode) {
      for (std::size_t k = 0; k < cells.length; ++k)
        series[k] =
            cells.scales.get(panel * cells.length + k, mode - first) * coefficients.get(k, mode);
      cells.transform.undo(series);
      for (std::size_t k = 0; k < sums.size(); ++k)
        sums[k] += cells.modes.get(panel * cells.size + cells.places[k], mode - first) *
                   series[cells.times[k]];
    }
    for (std::size_t k = 0; k < sums.size(); ++k) put(values, k, sums[k]);
  }

  static void from_cells(const FieldCells& cells, std::size_t first, const double* weights,
                         Grid& coefficients) {
    const std::size_t panel = first / kRowMultiple;
    for (std::size_t mode = first; mode < first + kRowMultiple; ++mode) {
      std::vector<double> series(cells.length);
      for (std::size_t k = 0; k < cells.times.size(); ++k)
        series[cells.times[k]] +=
            weights[k] * cells.modes.get(panel * cells.size + cells.places[k], mode - first);
      cells.transform.apply(series);
      for (std::size_t k = 0; k < cells.length; ++k)
        coefficients.set(k, mode,
                         coefficients.get(k, mode) +
                             cells.scales.get(panel * cells.length + k, mode - first) * series[k]);
    }
  }

  static void synthesise(const OrthogonalMap& transform, std::size_t length, std::size_t first,
                         const Grid& coefficients, Grid& series) {
    std::vector<double> values(length);
    for (std::size_t i = first; i < first + kRowMultiple; ++i) {
      for (std::size_t k = 0; k < length; ++k) values[k] = coefficients.get(k, i);
      transform.undo(values);
      series.write(i, values);
    }
  }

  static double variance(const SpectrumRow& row, std::size_t k) {
    double sum = SpectrumRow::kLeastVariance;
    for (std::size_t part = 0; part < SpectrumRow::kParts; ++part)
      sum += row.powers[part] * at(row.shapes[part], k);
    return sum;
  }
  static double scale(const SpectrumRow& row, std::size_t k) {
    return 1 / std::sqrt(1 / variance(row, k) + at(row.information, k));
  }

  static void to_coefficients(const SpectrumRow& row, ConstRow standardised, Row coefficients) {
    for (std::size_t k = 0; k < row.length; ++k)
      put(coefficients, k, at(standardised, k) * scale(row, k));
  }
  static void to_standardised(const SpectrumRow& row, ConstRow coefficients, Row standardised) {
    for (std::size_t k = 0; k < row.length; ++k)
      put(standardised, k, at(coefficients, k) / scale(row, k));
  }

  static RowSlopes posterior_slopes(const SpectrumRow& row, ConstRow standardised, Row slopes) {
    RowSlopes sums;
    for (std::size_t k = 0; k < row.length; ++k) {
      const double information = at(row.information, k);
      const double v = variance(row, k), spread = 1 + information * v;
      const double z = at(standardised, k), pull = at(slopes, k) * scale(row, k);
      const double by_variance = (pull * z / v + information * (z * z / spread - 1)) / (2 * spread);
      sums.log_prior -= (z * z / spread + std::log(spread)) / 2;
      for (std::size_t part = 0; part < SpectrumRow::kParts; ++part)
        sums.powers[part] += by_variance * at(row.shapes[part], k);
      sums.shape += by_variance * at(row.shape_slope, k);
      sums.information +=
          v * (z * z / spread - 1 - pull * z) / (2 * spread) * at(row.information_slope, k);
      put(slopes, k, pull - z / spread);
    }
    return sums;
  }

  static void draw_part(const SpectrumRow& row, double power, ConstRow shape, ConstRow noise,
                        Row coefficients) {
    for (std::size_t k = 0; k < row.length; ++k) {
      const double part = power * at(shape, k);
      const double share = part / std::max({variance(row, k), part, SpectrumRow::kLeastVariance});
      put(coefficients, k,
          share * at(coefficients, k) + std::sqrt(part * (1 - share)) * at(noise, k));
    }
  }

  static double held_exp(double x) {
    return std::exp(std::clamp(x, -kLargestShock, kLargestShock));
  }
  static void exponentials(ConstRow x, ConstRow level, std::size_t length, Row out) {
    for (std::size_t t = 0; t < length; ++t) put(out, t, at(level, t) * held_exp(at(x, t)));
  }
  static void backgrounds(ConstRow x, ConstRow national, ConstRow level, double steady,
                          double stretch, ConstRow scales, std::size_t length, Row background,
                          Row rising) {
    for (std::size_t t = 0; t < length; ++t) {
      const double exponent = (at(x, t) - at(national, t)) * stretch * at(scales, t);
      const double risen = at(level, t) * held_exp(exponent);
      put(rising, t, risen);
      put(background, t, steady * at(level, t) + (1 - steady) * risen);
    }
  }
  static ShockSums shock_slopes(const ShockCells& c, Row slopes) {
    ShockSums sums;
    for (std::size_t t = 0; t < c.length; ++t) {
      const double slope = at(c.by_background, t);
      const double pull = slope * at(c.rising, t) * at(c.scales, t);
      const double by_stretch = pull * (at(c.x, t) - at(c.national, t));
      sums.stretch += by_stretch;
      sums.covariate += by_stretch * at(c.covariate, t);
      sums.steady += slope * (at(c.level, t) - at(c.rising, t));
      put(slopes, t, c.factor * pull);
    }
    return sums;
  }
  static void add_product(ConstRow a, ConstRow b, std::size_t length, Row sum) {
    for (std::size_t t = 0; t < length; ++t) put(sum, t, at(sum, t) + at(a, t) * at(b, t));
  }
  static void product(double scale, ConstRow a, ConstRow b, std::size_t length, Row out) {
    for (std::size_t t = 0; t < length; ++t) put(out, t, scale * at(a, t) * at(b, t));
  }

  static constexpr FieldKernels kTable{
      multiply,        analyse,         synthesise,       to_cells,  from_cells,
      to_coefficients, to_standardised, posterior_slopes, draw_part, backgrounds,
      exponentials,    shock_slopes,    add_product,      product};
};

}  // namespace

Grid packed(Precision precision, std::size_t rows, std::size_t columns,
            const std::function<double(std::size_t, std::size_t)>& element, std::size_t strip) {
  Grid strips(precision, (columns + strip - 1) / strip * rows, strip);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column)
      strips.set(column / strip * rows + row, column % strip, element(row, column));
  }
  return strips;
}

const FieldKernels& plain_field_kernels(Precision precision) {
  return precision == Precision::kSingle ? PlainField<float>::kTable : PlainField<double>::kTable;
}

}  // namespace epiweave
