#pragma once

#include <array>
#include <cstdint>

#include "mcmc/random.hpp"

namespace epiweave::two_component {

/// The Poisson or negative binomial distribution of one unit's counts, row after row. It is quick
/// for small counts, as long as the overdispersion stays the same.
class SuccessiveCounts {
 public:
  void set(double mean, double overdispersion);
  /// As cell_log_mass.
  double log_mass(double count);
  double draw(Random& random) const;

 private:
  static constexpr int kTabled = 64;

  double mean_ = 0, overdispersion_ = 0;
  double widening_ = 0;  ///< log(variance / mean)
  double log_zero_ = 0;  ///< The log probability of 0.
  /// By count, the part of `log_mass` that the mean leaves alone; and a bit for each that is known.
  std::array<double, kTabled> constants_{};
  std::uint64_t known_ = 0;
};

}  // namespace epiweave::two_component
