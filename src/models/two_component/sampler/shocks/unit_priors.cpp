#include "models/two_component/sampler/shocks/unit_priors.hpp"

namespace epiweave::two_component {

UnitPriors::UnitPriors(const Spec& spec, const State& state)
    : spec_(spec),
      places_(spec.precision, spec.units, spec.units),
      precisions_(spec.shocks->make_coefficients()),
      pulls_(spec.shocks->coefficients_of(state.shocks)) {
  const ShockBasis& basis = *spec.shocks;
  for (std::size_t mode = 0; mode < spec.units; ++mode) {
    for (std::size_t unit = 0; unit < spec.units; ++unit)
      places_.set(unit, mode, basis.modes.vectors[mode * spec.units + unit]);
  }
  const Spectrum spectrum = basis.spectrum(state.parameters);
  basis.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      for (std::size_t mode = 0; mode < spec.units && basis.cosines.frequencies[row] > 0; ++mode)
        precisions_.set(row, mode, 1 / spectrum.variance(row, mode));
      basis.math.product(1, precisions_.row(row), pulls_.row(row), pulls_.stride(),
                         pulls_.row(row));
    }
  });
}

std::vector<double> UnitPriors::products(const Grid& by_mode, ConstRow weights) const {
  std::vector<double> sums(spec_.shocks->length());
  for (std::size_t row = 0; row < sums.size(); ++row)
    sums[row] = spec_.kernels->dot(by_mode.row(row), weights, by_mode.stride());
  return sums;
}

std::vector<double> UnitPriors::precisions(std::size_t a, std::size_t b) const {
  Grid both(spec_.precision, 1, spec_.units);
  spec_.shocks->math.product(1, places_.row(a), places_.row(b), both.stride(), both.row(0));
  return products(precisions_, both.row(0));
}

std::vector<double> UnitPriors::pulls(std::size_t unit) const {
  return products(pulls_, places_.row(unit));
}

void UnitPriors::shift(std::size_t unit, const std::vector<double>& change) {
  Grid part(spec_.precision, 1, spec_.units);
  for (std::size_t row = 0; row < change.size(); ++row) {
    spec_.shocks->math.product(1, precisions_.row(row), places_.row(unit), part.stride(),
                               part.row(0));
    const std::array<ConstRow, 2> rows{pulls_.row(row), part.row(0)};
    const std::array weights{1.0, change[row]};
    spec_.kernels->combine(rows, weights.data(), part.stride(), pulls_.row(row));
  }
}

}  // namespace epiweave::two_component
