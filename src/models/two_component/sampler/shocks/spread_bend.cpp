#include "models/two_component/sampler/shocks/spread_bend.hpp"

#include <cmath>

#include "models/two_component/sampler/tuning.hpp"

namespace epiweave::two_component {

SpreadBend SpreadBend::of(const ShockBasis& basis, std::size_t part, const FieldParameters& usual,
                          double information) {
  const Spectrum spectrum(basis.modes, basis.cosines, usual);
  SpreadBend bend{FieldParameters::sd(part), FieldParameters::drift(part)};
  const TimeSpectrum *larger = &spectrum.fast(part), *smaller = &spectrum.slow(part);
  if (usual[bend.larger] < usual[bend.smaller]) {
    std::swap(bend.larger, bend.smaller);
    std::swap(larger, smaller);
  }
  // A regression of the one spectrum on the other, weighted by how much the counts resist a change
  // in each coefficient's variance while its standardised value stays.
  double cross = 0, square = 0;
  for (std::size_t row = 0; row < basis.length(); ++row) {
    double weight = 0;
    for (std::size_t mode = 1; mode < basis.modes.places; ++mode) {
      const double variance = spectrum.variance(row, mode), shape = spectrum.shapes[part][mode];
      const double spread = 1 + information * variance;
      weight += shape * shape / (variance * spread * spread * spread);
    }
    cross += weight * larger->power[row] * smaller->power[row];
    square += weight * larger->power[row] * larger->power[row];
  }
  const double size = usual[bend.larger];
  if (square > 0) {
    bend.fall = std::min(cross / square, 1.0) * std::pow(size, 3) / 2 /
                (std::pow(size, 4) + std::pow(tuning::kLeastBentSpread, 4)) /
                std::hypot(size, tuning::kLinearShockSpread);
  }
  return bend;
}

}  // namespace epiweave::two_component
