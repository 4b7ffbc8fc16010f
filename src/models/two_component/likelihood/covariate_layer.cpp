#include "models/two_component/likelihood/covariate_layer.hpp"

namespace epiweave::two_component {

CovariateLayer::CovariateLayer(const Spec& spec)
    : spec_(spec),
      math_(field_kernels(spec.precision, spec.kernel_target)),
      length_(padded_length(spec.steps)),
      terms_(spec.terms.cells.columns.size()),
      columns_(spec.precision, spec.units * terms_, length_),
      factors_(spec.precision, spec.units, length_),
      backgrounds_(spec.precision, spec.units, length_),
      constants_(spec.precision, 2, length_),
      slopes_(spec.units * terms_) {
  constants_.write(kOne, std::vector<double>(spec.steps, 1));
  for (std::size_t term = 0; term < terms_; ++term) {
    const std::vector<double>& column = spec.terms.cells.columns[term];
    for (std::size_t k = 0; k < column.size(); ++k)
      columns_.set(k % spec.units * terms_ + term, k / spec.units, column[k]);
  }
}

void CovariateLayer::set_factors(std::size_t unit, const std::vector<double>& coefficients) {
  std::vector<ConstRow> rows(terms_);
  for (std::size_t term = 0; term < terms_; ++term) rows[term] = columns_.row(unit * terms_ + term);
  const Row row = factors_.row(unit);
  spec_.kernels->combine(rows, coefficients.data(), length_, row);
  // With no national shock and no steady share, that is the exponential.
  math_.backgrounds(row, constants_.row(kZero), constants_.row(kOne), 0, length_, row, row);
}

void CovariateLayer::refresh(std::size_t unit, ConstRow base) {
  math_.product(1, factors_.row(unit), base, length_, backgrounds_.row(unit));
}

void CovariateLayer::note_slopes(std::size_t unit, ConstRow by_logarithm) {
  for (std::size_t k = unit * terms_; k < (unit + 1) * terms_; ++k)
    slopes_[k] = spec_.kernels->dot(by_logarithm, columns_.row(k), length_);
}

void CovariateLayer::add_slopes(double scale, std::span<double> slopes) const {
  for (std::size_t k = 0; k < slopes_.size(); ++k) slopes[k % terms_] += scale * slopes_[k];
}

}  // namespace epiweave::two_component
