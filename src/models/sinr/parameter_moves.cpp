#include "models/sinr/parameter_moves.hpp"

namespace epiweave::sinr {

void ParameterMoves::update(State& state, const Stage& stage, Random& random) {
  const ParameterSet& parameters = target_.parameters;
  const DelayTotals delays = target_.delays(state.history);
  ParameterValues& values = state.values;
  for (const std::size_t k : parameters.free()) {
    const bool with_rate = k == kShape && parameters.is_free(kRate);
    const double start = values[k];
    const double start_rate = values[kRate];
    // The sampler's last call is at the value that it picks, which leaves that value in the state.
    const auto log_density = [&](double log_factor) {
      const double factor = std::exp(log_factor);
      values[k] = start * factor;
      if (with_rate) values[kRate] = start_rate * factor;
      const double prior = parameters.log_prior(values) + (with_rate ? 2 : 1) * log_factor;
      if (prior == kImpossible) return prior;
      return prior + (k == kBeta ? target_.log_transmission(state.history, values[kBeta])
                                 : delays.log_density(values[kRate], values[kShape]));
    };
    slices_.at(k).step(0, log_density, stage, random);
  }
}

}  // namespace epiweave::sinr
