#include "models/two_component/sampler/continuous/axis.hpp"

#include <cmath>

#include "base/special.hpp"
#include "models/two_component/sampler/tuning.hpp"

namespace epiweave::two_component {

Axis Axis::hyperbolic(const ScalarPrior& prior, double scale) {
  return {prior, Kind::kHyperbolic, scale};
}

Axis Axis::ramp(const ScalarPrior& prior, double usual) {
  if (std::isinf(prior.high())) return Axis(prior);
  const double slope = bounded_value(unbounded_value(usual, prior), prior).stretch;
  return slope > 0 ? Axis(prior, Kind::kRamp, slope / tuning::kRampSharpness) : Axis(prior);
}

double Axis::of(double value) const {
  if (kind_ == Kind::kPlain) return unbounded_value(value, *prior_);
  if (kind_ == Kind::kHyperbolic) return std::asinh(value / scale_);
  const double above = (value - prior_->low()) / scale_, below = (prior_->high() - value) / scale_;
  return (above + std::log(std::expm1(-above) / std::expm1(-below))) / tuning::kRampSharpness;
}

BoundedValue Axis::at(double coordinate) const {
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
