#include "models/two_component/sampler/shocks/field_target.hpp"

#include <cmath>

namespace epiweave::two_component {
namespace {

constexpr SinhCoordinate kSpread{tuning::kLinearShockSpread};

}  // namespace

FieldTarget::FieldTarget(const Spec& spec)
    : standardised(spec.shocks->make_coefficients()),
      force(spec.shocks->make_coefficients()),
      spec_(spec),
      basis_(*spec.shocks),
      spectrum_(basis_.spectrum({})),
      shapes_(spec.precision, kShapes, spec.units),
      scratch_(basis_.make_coefficients()) {
  for (std::size_t k = 0; k < spectrum_.parameters.size(); ++k) {
    if (spec.blocks[field_block(k)].is_free()) free_.push_back(k);
  }
}

double FieldTarget::lowest(std::size_t k) const {
  return spread(k) ? coordinate(k, prior(k).low()) : -kNoLimit;
}

double FieldTarget::coordinate(std::size_t k, double value) const {
  return spread(k) ? kSpread.of(value) : unbounded_value(value, prior(k));
}

BoundedValue FieldTarget::value(std::size_t k, double y) const {
  return spread(k) ? kSpread.at(y) : bounded_value(y, prior(k));
}

void FieldTarget::set_spectrum(const FieldParameters& parameters, double centring) {
  spectrum_ = Spectrum(basis_.modes, basis_.cosines, parameters);
  for (std::size_t part = 0; part < kFieldParts; ++part)
    shapes_.write(part, spectrum_.shapes[part]);
  shapes_.write(kRangeSlope, spectrum_.range_slope);
  const std::vector<double> information(spec_.units, information_ * std::exp(centring));
  shapes_.write(kInformation, information);
  shapes_.write(kInformationSlope, information);
  shapes_.set(kInformation, 0, information_);
  shapes_.set(kInformationSlope, 0, 0);
}

SpectrumRow FieldTarget::spectrum_row(std::size_t row) const {
  return {shapes_.stride(),
          {spectrum_.power(0, row), spectrum_.power(1, row), spectrum_.power(2, row)},
          {shapes_.row(0), shapes_.row(1), shapes_.row(2)},
          shapes_.row(kRangeSlope),
          shapes_.row(kInformation),
          shapes_.row(kInformationSlope)};
}

void FieldTarget::for_each_row(const std::function<void(std::size_t)>& work) const {
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      if (basis_.cosines.frequencies[row] > 0) work(row);
    }
  });
}

std::vector<double> FieldTarget::enter(Workspace& work, double information) {
  information_ = information;
  const double centring = work.random.normal(0, tuning::kCentringSd);
  set_spectrum(field_parameters(work.state.parameters), centring);
  basis_.analyse(work.likelihood.shocks().values, scratch_, force);
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      basis_.math.to_standardised(spectrum_row(row), force.row(row), standardised.row(row));
      if (basis_.cosines.frequencies[row] == 0) standardised.clear(row, 0, standardised.stride());
    }
  });
  std::vector<double> y;
  for (std::size_t k = 0; k < free_.size(); ++k)
    y.push_back(coordinate(k, spectrum_.parameters[free_[k]]));
  y.push_back(centring);
  return y;
}

void FieldTarget::place(Workspace& work, std::span<const double> y) {
  FieldParameters parameters = spectrum_.parameters;
  for (std::size_t k = 0; k < free_.size(); ++k) parameters[free_[k]] = value(k, y[k]).value;
  set_spectrum(parameters, y.back());
  // `force` is spent by now, and holds the coefficients meanwhile.
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row)
      basis_.math.to_coefficients(spectrum_row(row), standardised.row(row), force.row(row));
  });
  basis_.synthesise(force, scratch_, work.likelihood.change_shocks());
}

double FieldTarget::differentiate(const Workspace& work, std::span<const double> y,
                                  std::span<double> gradient) {
  basis_.analyse(work.likelihood.shocks().slopes, scratch_, force);
  std::vector<RowSlopes> rows(basis_.length());
  for_each_row([&](std::size_t row) {
    rows[row] =
        basis_.math.posterior_slopes(spectrum_row(row), standardised.row(row), force.row(row));
  });
  gradient.back() = -y.back() / (tuning::kCentringSd * tuning::kCentringSd);
  double sum = gradient.back() * y.back() / 2;
  FieldParameters slopes{};
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (basis_.cosines.frequencies[row] == 0) force.clear(row, 0, force.stride());
    sum += rows[row].log_prior;
    gradient.back() += rows[row].information;
    spectrum_.add_slopes(row, rows[row], slopes);
  }
  for (std::size_t k = 0; k < free_.size(); ++k) {
    const BoundedValue at = value(k, y[k]);
    sum += prior(k).log_density(at.value) + std::log(at.stretch);
    gradient[k] = (slopes[free_[k]] + prior(k).slope(at.value)) * at.stretch + at.log_stretch_slope;
  }
  return sum;
}

void FieldTarget::leave(Workspace& work) const {
  for (const std::size_t k : free_)
    work.state.parameters.values[field_block(k)][0] = spectrum_.parameters[k];
  basis_.read(work.likelihood.shocks().values, work.state.shocks);
}

}  // namespace epiweave::two_component
