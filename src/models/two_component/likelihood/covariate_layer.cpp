#include "models/two_component/likelihood/covariate_layer.hpp"

namespace epiweave::two_component {

CovariateLayer::CovariateLayer(const Spec& spec, CellPredictor terms)
    : predictor(std::move(terms)),
      math_(field_kernels(spec.precision, spec.kernel_target)),
      length_(padded_length(spec.steps)),
      factors_(spec.precision, spec.units, length_),
      backgrounds_(spec.precision, spec.units, length_),
      constants_(spec.precision, 2, length_) {
  constants_.write(kOne, std::vector<double>(spec.steps, 1));
}

void CovariateLayer::set_factors(std::size_t unit) {
  const Row row = factors_.row(unit);
  predictor.sum(unit, row);
  // With no national shock and no steady share, that is the exponential.
  math_.backgrounds(row, constants_.row(kZero), constants_.row(kOne), 0, 1, length_, row, row);
}

void CovariateLayer::refresh(std::size_t unit, ConstRow base, ConstRow mask) {
  const Row row = backgrounds_.row(unit);
  math_.product(1, factors_.row(unit), base, length_, row);
  if (mask != nullptr) math_.product(1, row, mask, length_, row);
}

}  // namespace epiweave::two_component
