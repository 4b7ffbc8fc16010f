#include "run/simulation.hpp"

#include "base/error.hpp"

namespace epiweave {

Simulation simulate_usable(const Simulator& simulator, Random& random, std::size_t& redrawn,
                           const std::function<bool()>& go_on) {
  for (std::size_t attempt = 0; attempt < kMostSimulations; ++attempt) {
    Simulation simulation = simulator.draw(random);
    if (simulation.usable) return simulation;
    ++redrawn;
    if (!go_on()) return simulation;
  }
  fail_input(
      "none of {} simulated data sets met the condition ({}). Change the values of --fix, the "
      "priors or the condition.",
      kMostSimulations, simulator.condition);
}

}  // namespace epiweave
