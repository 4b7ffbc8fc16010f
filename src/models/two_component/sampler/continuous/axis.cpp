#include "models/two_component/sampler/continuous/axis.hpp"

#include <cmath>

#include "base/special.hpp"
#include "models/two_component/sampler/tuning.hpp"

namespace epiweave::two_component {

Axis Axis::hyperbolic(const ScalarPrior& prior, double scale) {
  return {prior, Kind::kHyperbolic, scale};
}

Axis Axis::ramp(const ScalarPrior& prior, double usual) {
  if (std::isinf(prior.high()) && !(prior.low() > 0)) return Axis(prior);
  const double slope = bounded_value(unbounded_value(usual, prior), prior).stretch;
  return slope > 0 ? Axis(prior, Kind::kRamp, slope / tuning::kRampSharpness) : Axis(prior);
}

Axis Axis::near_one(const ScalarPrior& prior, double usual) {
  Axis axis(prior);
  if (!(prior.high() <= 1)) return ramp(prior, usual);
  const double gap = axis.gap_ = 1 + tuning::kPersistenceGap - prior.high();
  axis = ramp(prior, axis.straightened(usual));
  if (axis.kind_ == Kind::kRamp) axis.gap_ = gap;
  return axis;
}

double Axis::straightened(double value) const {
  if (gap_ == 0) return value;
  const double width = prior_->high() - prior_->low();
  return prior_->high() -
         width * std::log1p((prior_->high() - value) / gap_) / std::log1p(width / gap_);
}

double Axis::of(double value) const {
  if (kind_ == Kind::kPlain) return unbounded_value(value, *prior_);
  if (kind_ == Kind::kHyperbolic) return std::asinh(value / scale_);
  value = straightened(value);
  const double above = (value - prior_->low()) / scale_, below = (prior_->high() - value) / scale_;
  return (above + std::log(std::expm1(-above) / std::expm1(-below))) / tuning::kRampSharpness;
}

BoundedValue Axis::at(double coordinate) const {
  const BoundedValue straight = straight_at(coordinate);
  if (gap_ == 0) return straight;
  const double width = prior_->high() - prior_->low(), rate = std::log1p(width / gap_) / width;
  const double below = gap_ * std::expm1(rate * (prior_->high() - straight.value));
  return {std::max(prior_->high() - below, prior_->low()), straight.stretch * rate * (below + gap_),
          straight.log_stretch_slope - rate * straight.stretch};
}

BoundedValue Axis::straight_at(double coordinate) const {
  if (kind_ == Kind::kPlain) return bounded_value(coordinate, *prior_);
  if (kind_ == Kind::kHyperbolic)
    return {scale_ * std::sinh(coordinate), scale_ * std::cosh(coordinate), std::tanh(coordinate)};
  const double width = (prior_->high() - prior_->low()) / scale_;
  const double above = tuning::kRampSharpness * coordinate, below = width - above;
  // From the nearer bound, so that rounding cannot cross it.
  const double value = above < below
                           ? prior_->low() + scale_ * (softplus(above) - softplus(-below))
                           : prior_->high() - scale_ * (softplus(below) - softplus(-above));
  return {value,
          -std::expm1(-width) * tuning::kRampSharpness * scale_ * logistic(above) * logistic(below),
          tuning::kRampSharpness * (logistic(below) - logistic(above))};
}

double Axis::lowest() const {
  return kind_ == Kind::kHyperbolic ? of(prior_->low()) : -kNoLimit;
}

}  // namespace epiweave::two_component
