#include "models/hawkes/delay.hpp"

#include <boost/math/special_functions/digamma.hpp>
#include <cmath>
#include <numbers>

#include "base/special.hpp"

namespace epiweave::hawkes {
namespace {

namespace policies = boost::math::policies;
/// A chain may try absurd values, and rejects the NaN that they then give.
constexpr policies::policy<policies::promote_double<false>,
                           policies::domain_error<policies::ignore_error>,
                           policies::overflow_error<policies::ignore_error>,
                           policies::evaluation_error<policies::ignore_error>>
    kQuiet;

constexpr double kLogTail = 28;  // exp(-28) is below 1e-12.

double normal_density(double score) {
  return std::exp(-score * score / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

}  // namespace

Delay::Delay(Kernel kernel, double decay, double shape)
    : kernel_(kernel), decay_(decay), shape_(kernel == Kernel::kExponential ? 1 : shape) {
  const double argument = kernel == Kernel::kWeibull ? 1 + 1 / shape_ : shape_;
  log_gamma_ = log_gamma(argument);
  digamma_ = boost::math::digamma(argument, kQuiet);
}

WithSlopes Delay::density(double age) const {
  // The slopes are those of the log of the density, by the log of the decay and by the shape.
  const auto from_log_slopes = [&](double value, double by_log_decay, double by_shape) {
    return WithSlopes{value, value * by_log_decay / decay_, value * by_shape};
  };
  if (kernel_ == Kernel::kLognormal) {
    const double score = std::log(age * decay_) / shape_ + shape_ / 2;
    return from_log_slopes(normal_density(score) / (shape_ * age), -score / shape_,
                           (score * score - 1) / shape_ - score);
  }
  if (kernel_ == Kernel::kWeibull) {
    const double log_scaled = std::log(age * decay_) + log_gamma_;
    const double hazard = std::exp(shape_ * log_scaled);
    return from_log_slopes(shape_ * hazard * std::exp(-hazard) / age, shape_ * (1 - hazard),
                           1 / shape_ + (1 - hazard) * (log_scaled - digamma_ / shape_));
  }
  const double scaled = shape_ * age * decay_, log_scaled = std::log(scaled);
  return from_log_slopes(std::exp(shape_ * log_scaled - scaled - log_gamma_) / age, shape_ - scaled,
                         log_scaled + 1 - age * decay_ - digamma_);
}

WithSlopes Delay::distribution(double age) const {
  // The decay only scales time.
  const double by_decay = age * density(age).value / decay_;
  if (kernel_ == Kernel::kLognormal) {
    const double score = std::log(age * decay_) / shape_ + shape_ / 2;
    return {std::erfc(-score / std::numbers::sqrt2) / 2, by_decay,
            normal_density(score) * (1 - score / shape_)};
  }
  if (kernel_ == Kernel::kWeibull) {
    const double log_scaled = std::log(age * decay_) + log_gamma_;
    const double hazard = std::exp(shape_ * log_scaled);
    return {-std::expm1(-hazard), by_decay,
            hazard * std::exp(-hazard) * (log_scaled - digamma_ / shape_)};
  }
  // The power series of the incomplete gamma function, since Boost lacks its derivative by the
  // shape. Within the horizon it takes a few dozen terms, or up to 350 for the largest shapes.
  const double scaled = shape_ * age * decay_;
  WithSlopes sum{0, by_decay, by_decay * decay_ / shape_};
  double term = by_decay * decay_ / shape_;
  double log_slope = std::log(scaled) - digamma_ - 1 / shape_;
  for (int n = 1; term > 1e-17 * sum.value; ++n) {
    sum.value += term;
    sum.by_shape += term * log_slope;
    const double inverse = 1 / (shape_ + n);
    term *= scaled * inverse;
    log_slope -= inverse;
  }
  return sum;
}

double Delay::horizon() const {
  if (kernel_ == Kernel::kLognormal) {
    return std::exp(shape_ * (std::sqrt(2 * kLogTail) - shape_ / 2)) / decay_;
  }
  if (kernel_ == Kernel::kWeibull) {
    return std::exp(std::log(kLogTail) / shape_ - log_gamma_) / decay_;
  }
  // Bernstein's bound on the tail of a gamma variable.
  return (shape_ + std::sqrt(2 * shape_ * kLogTail) + kLogTail) / (shape_ * decay_);
}

double Delay::draw(Random& random) const {
  if (kernel_ == Kernel::kLognormal) {
    return std::exp(random.normal(-shape_ * shape_ / 2, shape_)) / decay_;
  }
  if (kernel_ == Kernel::kWeibull) {
    return std::exp(std::log(random.exponential()) / shape_ - log_gamma_) / decay_;
  }
  return random.gamma(shape_, shape_ * decay_);
}

}  // namespace epiweave::hawkes
