#include "models/two_component/likelihood/dispersion_layer.hpp"

#include <numeric>

namespace epiweave::two_component {

DispersionLayer::DispersionLayer(const Spec& spec)
    : predictor(CellPredictor::dispersion(spec)),
      spec_(spec),
      length_(padded_length(spec.steps)),
      overdispersions_(spec.precision, spec.units, length_),
      constant_slopes_(spec.precision, spec.units, length_),
      scores_(spec.precision, spec.units, length_),
      by_time_(spec.precision, 1, length_),
      constants_(spec.units) {}

void DispersionLayer::prepare(const Rates& rates, const Values& values) {
  predictor.set_coefficients(values);
  by_time_.write(0, rates.dispersion_time);
}

void DispersionLayer::refresh(std::size_t unit, const Rates& rates, ConstRow counts,
                              ConstRow valid) {
  const Row row = overdispersions_.row(unit);
  predictor.sum(unit, row);
  const std::array<ConstRow, 3> rows{row, by_time_.row(0), valid};
  const std::array weights{1.0, 1.0, rates.dispersion_unit[unit]};
  spec_.kernels->combine(rows, weights.data(), length_, row);
  constants_[unit] =
      spec_.kernels->disperse(counts, valid, row, length_, row, constant_slopes_.row(unit));
}

double DispersionLayer::constant() const {
  return std::accumulate(constants_.begin(), constants_.end(), 0.0);
}

double DispersionLayer::note_slopes(std::size_t unit, const UnitCells& cells) {
  spec_.kernels->dispersion_slopes(cells, constant_slopes_.row(unit), scores_.row(unit));
  predictor.note_slopes(unit, scores_.row(unit));
  return spec_.kernels->dot(scores_.row(unit), cells.valid, length_);
}

std::vector<double> DispersionLayer::scores_by_time(double scale) const {
  std::vector<ConstRow> rows(spec_.units);
  for (std::size_t i = 0; i < spec_.units; ++i) rows[i] = scores_.row(i);
  Grid sum(spec_.precision, 1, length_);
  spec_.kernels->combine(rows, std::vector(spec_.units, scale).data(), length_, sum.row(0));
  std::vector<double> sums(spec_.steps);
  sum.read(0, sums);
  return sums;
}

}  // namespace epiweave::two_component
