#include "models/two_component/likelihood/covariate_layer.hpp"

namespace epiweave::two_component {

CovariateLayer::CovariateLayer(const Spec& spec, CellPredictor terms)
    : predictor(std::move(terms)),
      math_(field_kernels(spec.precision, spec.kernel_target)),
      length_(padded_length(spec.steps)),
      factors_(spec.precision, spec.units, length_),
      backgrounds_(spec.precision, spec.units, length_),
      ones_(spec.precision, 1, length_) {
  ones_.write(0, std::vector<double>(spec.steps, 1));
}

void CovariateLayer::set_factors(std::size_t unit) {
  const Row row = factors_.row(unit);
  predictor.sum(unit, row);
  math_.exponentials(row, ones_.row(0), length_, row);
}

void CovariateLayer::refresh(std::size_t unit, ConstRow base, ConstRow mask) {
  const Row row = backgrounds_.row(unit);
  math_.product(1, factors_.row(unit), base, length_, row);
  if (mask != nullptr) math_.product(1, row, mask, length_, row);
}

}  // namespace epiweave::two_component
