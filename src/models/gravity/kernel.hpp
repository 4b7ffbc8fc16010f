#pragma once

// The chance p that an infected location i infects a susceptible j in period t:
//
//     logit p = intercept + effects . covariates[j]
//               - distance_decay * distance[i, j] / (mass[i] * mass[j])^mass_power
//               - waning * g(age) - protection * treated[j, t-1] - containment * treated[i, t-1]
//
// The age of i is 1 in the period after its infection.

#include "models/common/parameters.hpp"
#include "models/gravity/settings.hpp"
#include "models/gravity/spread.hpp"

namespace epiweave::gravity {

/// Places in ParameterValues. One effect per covariate follows the last.
enum Parameter : std::uint8_t {
  kIntercept,
  kDistanceDecay,
  kMassPower,
  kWaning,
  kProtection,
  kContainment,
  kFirstEffect
};

ParameterSet parameter_set(const Settings& settings, const Spread& spread);

/// The parts of the formula that do not depend on the parameters or on who is infected.
class Kernel {
 public:
  Kernel(const Spread& spread, const Settings& settings);

  std::size_t locations() const { return log_mass_.size(); }
  std::size_t periods() const { return periods_; }
  Form form() const { return form_; }

  /// Infinite where a network has no path.
  double distance(std::size_t target, std::size_t source) const {
    return distance_[target * locations() + source];
  }
  double log_mass(std::size_t location) const { return log_mass_[location]; }
  /// Centred, and scaled to a standard deviation of 1.
  const std::vector<std::vector<double>>& covariates() const { return covariates_; }
  bool ever_treated(std::size_t location) const { return ever_treated_[location] != 0; }
  double treated(std::size_t location, std::size_t period) const {
    return ever_treated(location) ? treated_[period * locations() + location] : 0;
  }
  double g(std::size_t target, std::size_t age) const;

  /// The intercept plus the covariates' effects.
  double baseline(const ParameterValues& values, std::size_t target) const;
  /// mass^-mass_power for each location.
  std::vector<double> lightness(const ParameterValues& values) const;

 private:
  Form form_;
  std::size_t periods_;
  std::vector<double> distance_, log_mass_, pace_, treated_;
  std::vector<std::vector<double>> covariates_;
  std::vector<char> ever_treated_;
};

}  // namespace epiweave::gravity
