#include "field/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/arrays.hpp"

namespace epiweave {
namespace {

/// Scales `values` to mean 1, and returns the factor. `slopes` holds the derivatives of their
/// logarithms, and is left with those of the scaled values.
double normalise(std::vector<double>& values, std::vector<double>& slopes) {
  const double sum = std::reduce(values.begin(), values.end());
  const double sum_slope = std::transform_reduce(values.begin(), values.end(), slopes.begin(), 0.0);
  const double factor = static_cast<double>(values.size()) / sum;
  array_of(values) *= factor;
  array_of(slopes) = array_of(values) * (array_of(slopes) - sum_slope / sum);
  return factor;
}

}  // namespace

TimeSpectrum::TimeSpectrum(const CosineTransform& cosines, double correlation)
    : persistence(correlation), power(cosines.length()), slope(cosines.length()) {
  const auto cosine = array_of(cosines.cosines);
  array_of(power) = 1 / (1 - 2 * persistence * cosine + persistence * persistence);
  power[std::ranges::find(cosines.frequencies, 0) - cosines.frequencies.begin()] = 0;
  array_of(slope) = 2 * (cosine - persistence) * array_of(power);
  innovation = normalise(power, slope);
}

Spectrum::Spectrum(const SpatialModes& modes, const CosineTransform& cosines,
                   const FieldParameters& at)
    : parameters(at),
      national_fast(cosines, at[FieldParameters::kNationalPersistence]),
      national_slow(cosines, 1),
      other_fast(cosines, at[FieldParameters::kPersistence]),
      other_slow(cosines, at[FieldParameters::kDriftPersistence]),
      range_slope(modes.places) {
  const auto places = static_cast<double>(modes.places);
  for (std::vector<double>& shape : shapes) shape.resize(modes.places);
  std::fill(shapes[kLocal].begin() + 1, shapes[kLocal].end(), places / (places - 1));
  shapes[kNational][0] = places;
  if (modes.wavenumbers.empty()) return;
  // The spectrum of the exponential covariance on a plane.
  const double range = at[FieldParameters::kRange];
  const auto square = array_of(modes.wavenumbers).square();
  const Eigen::ArrayXd base = 1 + range * range * square;
  array_of(shapes[kRegional]) = 1 / (base * base.sqrt());
  array_of(range_slope) = -3 * range * square / base;
  shapes[kRegional][0] = range_slope[0] = 0;
  normalise(shapes[kRegional], range_slope);
}

double Spectrum::variance(std::size_t row, std::size_t mode) const {
  double sum = SpectrumRow::kLeastVariance;
  for (std::size_t part = 0; part < kFieldParts; ++part)
    sum += power(part, row) * shapes[part][mode];
  return sum;
}

void Spectrum::add_slopes(std::size_t row, const RowSlopes& by_row, FieldParameters& slopes) const {
  for (std::size_t part = 0; part < kFieldParts; ++part) {
    const std::size_t sd = FieldParameters::sd(part), drift = FieldParameters::drift(part);
    const double by_sd = by_row.powers[part] * parameters[sd];
    const double by_drift = by_row.powers[part] * parameters[drift];
    slopes[sd] += 2 * by_sd * fast(part).power[row];
    slopes[drift] += 2 * by_drift * slow(part).power[row];
    slopes[part == kNational ? FieldParameters::kNationalPersistence
                             : FieldParameters::kPersistence] +=
        by_sd * parameters[sd] * fast(part).slope[row];
    if (part != kNational)
      slopes[FieldParameters::kDriftPersistence] +=
          by_drift * parameters[drift] * slow(part).slope[row];
  }
  slopes[FieldParameters::kRange] += by_row.shape * power(kRegional, row);
}

}  // namespace epiweave
