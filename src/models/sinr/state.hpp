#pragma once

#include "models/common/parameters.hpp"
#include "models/sinr/history.hpp"

namespace epiweave::sinr {

/// Places in ParameterValues. The delay from infection to notification is Gamma(shape, rate).
enum Parameter : std::uint8_t { kBeta, kRate, kShape };

ParameterSet parameter_set(const Settings& settings);

struct State {
  ParameterValues values;
  History history;

  void archive(Archive& archive) { archive(values, history); }
};

/// All that the delays' density needs to know of them.
struct DelayTotals {
  double count = 0, sum = 0, log_sum = 0;

  double log_density(double rate, double shape) const;
};

/// The joint posterior of the parameters and the infection times. The time of the first infection
/// has a flat prior, and each house is as likely as any other to be the index case.
struct Target {
  Outbreak outbreak;
  ParameterSet parameters;
  /// If false, transmission is left out: the parameters follow their priors, and each infection is
  /// a delay before its notification.
  bool informed = true;

  DelayTotals delays(const History& history) const;
  double log_transmission(const History& history, double beta) const;
  double log_likelihood(const State& state) const;
  double log_density(const State& state) const {
    const double prior = parameters.log_prior(state.values);
    return prior == kImpossible ? prior : prior + log_likelihood(state);
  }
};

/// A possible state, with dispersed parameters.
State initial_state(const Target& target, Random& random);

}  // namespace epiweave::sinr
