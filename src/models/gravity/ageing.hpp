#pragma once

#include <array>

#include "models/gravity/kernel.hpp"

namespace epiweave::gravity {

/// The factor w = exp(-waning * g(age)) on the odds of infection, by age, for one target.
///
/// A target that escapes a source at ages 1..m adds the sum of log(1 + odds * w) to its hazard. For
/// small odds that is a short power series in the odds, whose coefficients are running sums of
/// powers of w. So a pair costs the same however many periods it lasts.
class Ageing {
 public:
  /// Up to these odds the series has a relative error below 1e-10.
  static constexpr double kSmallOdds = 0.02;

  /// The hazard of escapes, and its derivatives by the log odds and by the waning.
  struct Escapes {
    double hazard = 0, by_log_odds = 0, by_waning = 0;
  };

  /// Prepares the ages up to `oldest`.
  void set(const Kernel& kernel, std::size_t target, double waning, std::size_t oldest);

  double g(std::size_t age) const { return ages_[age].g; }
  double weight(std::size_t age) const { return ages_[age].weight; }

  /// At the ages 1..`last`, for odds up to kSmallOdds.
  Escapes escapes(double odds, std::size_t last) const {
    const Age& sums = ages_[last];
    Escapes result;
    double power = odds;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kTerms; ++k) {
      result.hazard += power * sums.powers[k] * (1 / static_cast<double>(k + 1));
      result.by_log_odds += power * sums.powers[k];
      result.by_waning -= power * sums.g_powers[k];
      power *= -odds;
    }
    return result;
  }

 private:
  static constexpr std::size_t kTerms = 6;

  struct Age {
    double g = 0, weight = 0;
    std::array<double, kTerms> powers{}, g_powers{};  ///< Sums of w^(k+1) and of g w^(k+1).
  };
  std::vector<Age> ages_;
};

}  // namespace epiweave::gravity
