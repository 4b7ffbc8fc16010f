#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "epiweave/settings.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();
inline constexpr double kImpossible = -kNoLimit;

/// The prior of one number: a standard distribution, cut to the values that the number can take.
class ScalarPrior {
 public:
  /// A prior without a family has that of `fallback`. Throws std::invalid_argument with the cause.
  ScalarPrior(const Prior& prior, const Prior& fallback, double low, double high);

  /// The ends of the support, both excluded.
  double low() const { return low_; }
  double high() const { return high_; }
  /// With its family filled in, and not cut.
  const Prior& declared() const { return declared_; }
  std::string text() const;

  /// Up to a constant.
  double log_density(double value) const;
  /// The derivative of `log_density`.
  double slope(double value) const;
  /// Throws InputError if next to none of the distribution is inside the support.
  double draw(Random& random) const;

 private:
  enum class Kind : std::uint8_t { kNormal, kLognormal, kGamma, kBeta, kUniform, kCauchy };

  double draw_uncut(Random& random) const;

  Kind kind_ = Kind::kNormal;
  double a_ = 0, b_ = 1;
  double low_, high_;
  Prior declared_;
};

}  // namespace epiweave
