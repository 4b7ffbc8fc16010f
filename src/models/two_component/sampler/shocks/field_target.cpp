#include "models/two_component/sampler/shocks/field_target.hpp"

#include <cmath>

namespace epiweave::two_component {
namespace {

/// The three parts' shapes, and the derivative of the regional one by the range.
constexpr std::size_t kShapes = kFieldParts + 1;
using ShapeProducts = std::array<std::array<double, kShapes>, kShapes>;

/// Sums over one row's modes of each two shapes, times `weight` of the mode's variance.
template <class Weight>
ShapeProducts shape_products(const Spectrum& spectrum, std::size_t row, Weight weight) {
  const std::array powers{spectrum.power(0, row), spectrum.power(1, row), spectrum.power(2, row)};
  ShapeProducts sums{};
  for (std::size_t mode = 0; mode < spectrum.range_slope.size(); ++mode) {
    const std::array shapes{spectrum.shapes[0][mode], spectrum.shapes[1][mode],
                            spectrum.shapes[2][mode], spectrum.range_slope[mode]};
    const double factor = weight(SpectrumRow::kLeastVariance + powers[0] * shapes[0] +
                                 powers[1] * shapes[1] + powers[2] * shapes[2]);
    for (std::size_t a = 0; a < kShapes; ++a) {
      for (std::size_t b = 0; b < kShapes; ++b) sums[a][b] += factor * shapes[a] * shapes[b];
    }
  }
  return sums;
}

/// Near 0, an sd's information is far below what it meets within its posterior. So each variance is
/// raised by the least that the data could detect: its standard error with the field integrated
/// out.
FieldParameters detectable(const Spectrum& spectrum, double information) {
  FieldParameters known{};
  for (std::size_t row = 0; row < spectrum.other_slow.power.size(); ++row) {
    const ShapeProducts sums = shape_products(spectrum, row, [&](double variance) {
      const double precision = information / (1 + information * variance);
      return precision * precision / 2;
    });
    for (std::size_t part = 0; part < kFieldParts; ++part) {
      const double fast = spectrum.fast(part).power[row], slow = spectrum.slow(part).power[row];
      known[FieldParameters::sd(part)] += sums[part][part] * fast * fast;
      known[FieldParameters::drift(part)] += sums[part][part] * slow * slow;
    }
  }
  FieldParameters raised = spectrum.parameters;
  for (std::size_t k = 0; k < raised.size(); ++k) {
    if (FieldParameters::is_spread(k) && raised[k] > 0)
      raised[k] = std::sqrt(raised[k] * raised[k] + 1 / std::sqrt(1 + known[k]));
  }
  return raised;
}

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
  return FieldParameters::is_spread(free_[k]) ? coordinate(k, prior(k).low()) : -kNoLimit;
}

double FieldTarget::coordinate(std::size_t k, double value) const {
  return FieldParameters::is_spread(free_[k]) ? std::asinh(value / tuning::kLinearShockSpread)
                                              : unbounded_value(value, prior(k));
}

BoundedValue FieldTarget::value(std::size_t k, double y) const {
  if (!FieldParameters::is_spread(free_[k])) return bounded_value(y, prior(k));
  return {tuning::kLinearShockSpread * std::sinh(y), tuning::kLinearShockSpread * std::cosh(y),
          std::tanh(y)};
}

void FieldTarget::set_spectrum(const FieldParameters& parameters) {
  spectrum_ = Spectrum(basis_.modes, basis_.cosines, parameters);
  for (std::size_t part = 0; part < kFieldParts; ++part)
    shapes_.write(part, spectrum_.shapes[part]);
  shapes_.write(kFieldParts, spectrum_.range_slope);
}

SpectrumRow FieldTarget::spectrum_row(std::size_t row) const {
  return {shapes_.stride(),
          {spectrum_.power(0, row), spectrum_.power(1, row), spectrum_.power(2, row)},
          {shapes_.row(0), shapes_.row(1), shapes_.row(2)},
          shapes_.row(kFieldParts),
          information_};
}

void FieldTarget::for_each_row(const std::function<void(std::size_t)>& work) const {
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      if (basis_.cosines.frequencies[row] > 0) work(row);
    }
  });
}

std::vector<double> FieldTarget::enter(const Workspace& work, double information) {
  information_ = information;
  set_spectrum(field_parameters(work.state.parameters));
  basis_.analyse(work.likelihood.shocks().values, scratch_, force);
  for_each_row([&](std::size_t row) {
    basis_.math.to_standardised(spectrum_row(row), force.row(row), standardised.row(row));
  });
  std::vector<double> y;
  for (std::size_t k = 0; k < size(); ++k)
    y.push_back(coordinate(k, spectrum_.parameters[free_[k]]));
  return y;
}

void FieldTarget::place(Workspace& work, std::span<const double> y) {
  FieldParameters parameters = spectrum_.parameters;
  for (std::size_t k = 0; k < size(); ++k) parameters[free_[k]] = value(k, y[k]).value;
  set_spectrum(parameters);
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
  double sum = 0;
  FieldParameters slopes{};
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (basis_.cosines.frequencies[row] == 0) force.clear(row, 0, force.stride());
    sum += rows[row].log_prior;
    spectrum_.add_slopes(row, rows[row], slopes);
  }
  for (std::size_t k = 0; k < size(); ++k) {
    const BoundedValue at = value(k, y[k]);
    sum += prior(k).log_density(at.value) + std::log(at.stretch);
    gradient[k] = (slopes[free_[k]] + prior(k).slope(at.value)) * at.stretch + at.log_stretch_slope;
  }
  return sum;
}

void FieldTarget::leave(Workspace& work) const {
  for (const std::size_t k : free_)
    work.state.parameters.values[field_block(k)][0] = spectrum_.parameters[k];
  work.state.shocks = basis_.read(work.likelihood.shocks().values);
}

ArrowMatrix FieldTarget::parameter_information(std::span<const double> y) const {
  const Spectrum raised(basis_.modes, basis_.cosines, detectable(spectrum_, information_));
  ArrowMatrix matrix(size(), 0, 0);
  for (std::size_t row = 0; row < basis_.length(); ++row) {
    // A variance v moves the likelihood through the coefficient's scale, and the prior of its
    // standardised value, whose variance is 1 + information v.
    const ShapeProducts sums = shape_products(raised, row, [&](double variance) {
      const double spread = 1 + information_ * variance;
      return information_ * (2 * spread - 1) / (4 * variance * spread * spread);
    });
    std::array<FieldParameters, kShapes> by_shape{};
    for (std::size_t shape = 0; shape < kShapes; ++shape) {
      RowSlopes one;
      (shape < kFieldParts ? one.powers[shape] : one.shape) = 1;
      raised.add_slopes(row, one, by_shape[shape]);
    }
    for (std::size_t pair = 0; pair < kShapes * kShapes; ++pair) {
      const std::size_t p = pair / kShapes, q = pair % kShapes;
      for (std::size_t a = 0; a < size(); ++a) {
        const double left = sums[p][q] * by_shape[p][free_[a]];
        for (std::size_t b = 0; b < size(); ++b) matrix.at(a, b) += left * by_shape[q][free_[b]];
      }
    }
  }
  for (std::size_t a = 0; a < size(); ++a) {
    for (std::size_t b = 0; b < size(); ++b)
      matrix.at(a, b) *= value(a, y[a]).stretch * value(b, y[b]).stretch;
    // Parameters that can stand in for each other do so along curves, which long steps would leave.
    matrix.diagonal(a) =
        (1 + tuning::kShockMetricRidge) * matrix.diagonal(a) + tuning::kLeastShockInformation;
    // The national ones have a move of their own, which can take them where each time informs them.
    if (national(a) && information_ > 0)
      matrix.diagonal(a) += static_cast<double>(basis_.length()) / 2;
  }
  return matrix;
}

}  // namespace epiweave::two_component
