#include "run/simulation.hpp"

#include "base/error.hpp"

namespace epiweave {

Simulation simulate_usable(const ModelFamily& family, const Options& options, const Tree& design,
                           Random& random, std::size_t& redrawn) {
  constexpr std::size_t kMostAttempts = 2000;
  for (std::size_t attempt = 0; attempt < kMostAttempts; ++attempt, ++redrawn) {
    Simulation simulation = family.simulate(options, design, random);
    if (simulation.usable) return simulation;
  }
  fail_input(
      "none of {} simulated data sets met the condition ({}). Change the values of --fix, the "
      "priors or the condition.",
      kMostAttempts, family.condition(options));
}

}  // namespace epiweave
