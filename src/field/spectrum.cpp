#include "field/spectrum.hpp"

#include <cmath>

namespace epiweave {
namespace {

/// Scales `values` to mean 1, and returns the factor. `slopes` holds the derivatives of their
/// logarithms, and is left with those of the scaled values.
double normalise(std::vector<double>& values, std::vector<double>& slopes) {
  double sum = 0, sum_slope = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    sum += values[k];
    sum_slope += values[k] * slopes[k];
  }
  const double factor = static_cast<double>(values.size()) / sum;
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] *= factor;
    slopes[k] = values[k] * (slopes[k] - sum_slope / sum);
  }
  return factor;
}

}  // namespace

TimeSpectrum::TimeSpectrum(const CosineTransform& cosines, double correlation)
    : persistence(correlation), power(cosines.length()), slope(cosines.length()) {
  for (std::size_t row = 0; row < power.size(); ++row) {
    if (cosines.frequencies[row] == 0) continue;
    const double cosine = cosines.cosines[row];
    power[row] = 1 / (1 - 2 * persistence * cosine + persistence * persistence);
    slope[row] = 2 * (cosine - persistence) * power[row];
  }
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
  for (std::size_t mode = 1; mode < modes.places; ++mode)
    shapes[kLocal][mode] = places / (places - 1);
  shapes[kNational][0] = places;
  if (modes.wavenumbers.empty()) return;
  // The spectrum of the exponential covariance on a plane.
  const double range = at[FieldParameters::kRange];
  for (std::size_t mode = 1; mode < modes.places; ++mode) {
    const double square = modes.wavenumbers[mode] * modes.wavenumbers[mode];
    const double base = 1 + range * range * square;
    shapes[kRegional][mode] = 1 / (base * std::sqrt(base));
    range_slope[mode] = -3 * range * square / base;
  }
  normalise(shapes[kRegional], range_slope);
}

double Spectrum::power(std::size_t part, std::size_t row) const {
  const double sd = parameters[FieldParameters::sd(part)];
  const double drift = parameters[FieldParameters::drift(part)];
  return sd * sd * fast(part).power[row] + drift * drift * slow(part).power[row];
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
