#include "models/two_component/sampler/shocks/field_target.hpp"

#include <cmath>

namespace epiweave::two_component {

FieldTarget::FieldTarget(const Spec& spec)
    : LatentTarget(spec.precision, spec.shocks->length(), spec.units),
      spec_(spec),
      basis_(*spec.shocks),
      spectrum_(basis_.spectrum({})),
      shapes_(spec.precision, kShapes, spec.units),
      scratch_(basis_.make_coefficients()) {
  for (std::size_t k = 0; k < spectrum_.parameters.size(); ++k) {
    const BlockSpec& block = spec.blocks[field_block(k)];
    if (!block.is_free()) continue;
    free_.push_back(k);
    axes_.push_back(FieldParameters::is_spread(k)
                        ? Axis::hyperbolic(block.priors[0], tuning::kLinearShockSpread)
                        : Axis(block.priors[0]));
  }
}

void FieldTarget::set_axes(const FieldParameters& usual) {
  for (std::size_t k = 0; k < free_.size(); ++k) {
    if (spread(k) || national(k)) continue;
    axes_[k] = (persistence(k) ? Axis::near_one : Axis::ramp)(axes_[k].prior(), usual[free_[k]]);
  }
}

void FieldTarget::learn_bends(const FieldParameters& usual) {
  bends.clear();
  for (const std::size_t part : {kRegional, kLocal}) {
    if (std::max(place_of(FieldParameters::sd(part)), place_of(FieldParameters::drift(part))) <
        free_.size())
      bends.push_back(SpreadBend::of(basis_, part, usual, information));
  }
}

std::vector<BoundedValue> FieldTarget::values(std::span<const double> y) const {
  std::vector<BoundedValue> all(free_.size());
  for (std::size_t k = 0; k < all.size(); ++k) all[k] = axes_[k].at(y[k]);
  for (const SpreadBend& bend : bends) {
    const std::size_t k = place_of(bend.larger);
    const double smaller = all[place_of(bend.smaller)].value;
    all[k] = axes_[k].at(y[k] - bend.fall * smaller * smaller);
  }
  return all;
}

void FieldTarget::set_spectrum(const FieldParameters& parameters, double centring) {
  spectrum_ = Spectrum(basis_.modes, basis_.cosines, parameters);
  for (std::size_t part = 0; part < kFieldParts; ++part)
    shapes_.write(part, spectrum_.shapes[part]);
  shapes_.write(kRangeSlope, spectrum_.range_slope);
  const std::vector<double> told(spec_.units, information * std::exp(centring));
  shapes_.write(kInformation, told);
  shapes_.write(kInformationSlope, told);
  shapes_.set(kInformation, 0, information);
  shapes_.set(kInformationSlope, 0, 0);
}

SpectrumRow FieldTarget::spectrum_row(std::size_t row) const {
  return {shapes_.stride(),
          {spectrum_.power(0, row), spectrum_.power(1, row), spectrum_.power(2, row)},
          {shapes_.row(0), shapes_.row(1), shapes_.row(2)},
          shapes_.row(kRangeSlope),
          shapes_.row(kInformation),
          shapes_.row(kInformationSlope),
          needs_value()};
}

std::vector<double> FieldTarget::enter(Workspace& work) {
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
    y.push_back(axes_[k].of(spectrum_.parameters[free_[k]]));
  for (const SpreadBend& bend : bends)
    y[place_of(bend.larger)] += bend.fall * std::pow(spectrum_.parameters[bend.smaller], 2);
  y.push_back(centring);
  return entered_ = y;
}

void FieldTarget::place(Workspace& work, std::span<const double> y) {
  FieldParameters parameters = spectrum_.parameters;
  for (std::size_t k = 0; const BoundedValue& at : values(y)) parameters[free_[k++]] = at.value;
  set_spectrum(parameters, y.back());
  // A path begins where the likelihood already is.
  if (std::ranges::equal(std::exchange(entered_, {}), y)) return;
  // `force` is spent by now, and holds the coefficients meanwhile.
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row)
      basis_.math.to_coefficients(spectrum_row(row), standardised.row(row), force.row(row));
  });
  basis_.synthesise(force, scratch_, work.likelihood.change_shocks(),
                    room_if(Roughness::kForcesAndValue));
}

double FieldTarget::differentiate(const Workspace& work, std::span<const double> y,
                                  std::span<double> gradient) {
  const ShockLayer& shocks = work.likelihood.shocks();
  const std::vector<double> national = basis_.cosines.analyse(shocks.national_slopes);
  basis_.analyse(shocks.slopes, scratch_, force, room_if(Roughness::kForces));
  const double root = std::sqrt(static_cast<double>(spec_.units));
  struct Sums {
    FieldParameters slopes{};
    double log_prior = 0, information = 0;
  };
  std::vector<Sums> batches(basis_.length() / kRowMultiple);
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    Sums sums;
    for (std::size_t row = first; row < last; ++row) {
      if (basis_.cosines.frequencies[row] == 0) {
        force.clear(row, 0, force.stride());
        continue;
      }
      force.set(row, 0, force.get(row, 0) + root * national[row]);
      const RowSlopes by_row =
          basis_.math.posterior_slopes(spectrum_row(row), standardised.row(row), force.row(row));
      sums.log_prior += by_row.log_prior;
      sums.information += by_row.information;
      spectrum_.add_slopes(row, by_row, sums.slopes);
    }
    batches[first / kRowMultiple] = sums;
  });
  gradient.back() = -y.back() / (tuning::kCentringSd * tuning::kCentringSd);
  double sum = gradient.back() * y.back() / 2;
  FieldParameters slopes{};
  for (const Sums& batch : batches) {
    sum += batch.log_prior;
    gradient.back() += batch.information;
    std::ranges::transform(slopes, batch.slopes, slopes.begin(), std::plus());
  }
  const std::vector<BoundedValue> all = values(y);
  for (std::size_t k = 0; k < free_.size(); ++k) {
    const BoundedValue& at = all[k];
    const ScalarPrior& prior = axes_[k].prior();
    sum += prior.log_density(at.value) + std::log(at.stretch);
    gradient[k] = (slopes[free_[k]] + prior.slope(at.value)) * at.stretch + at.log_stretch_slope;
  }
  for (const SpreadBend& bend : bends) {
    const std::size_t k = place_of(bend.smaller);
    gradient[k] -= gradient[place_of(bend.larger)] * 2 * bend.fall * all[k].value * all[k].stretch;
  }
  return sum;
}

void FieldTarget::leave(Workspace& work) {
  for (const std::size_t k : free_)
    work.state.parameters.values[field_block(k)][0] = spectrum_.parameters[k];
  basis_.read(work.likelihood.shocks().values, work.state.shocks);
}

}  // namespace epiweave::two_component
