#pragma once

// Simulated tables of any size, under each kind of link.

#include "models/two_component/fixtures.hpp"

namespace epiweave::two_component {

inline const std::vector<std::string> kVariants{
    "",
    "family=negbin graph=none",
    kExtensions + "edge-covariates=distance",
    kExtensions + "graph=ring weights=power-law lag-shape=power",
    kExtensions + "shocks size-scaling incidence-scaling edge-covariates=distance",
    kExtensions + "shocks covariates graph=ring weights=power-law",
    kExtensions + "covariates",
    kExtensions + kUnitTerms + kTimeTerms,
    kExtensions + kUnitTerms + "shocks graph=ring weights=given serial-interval=0,3,1",
    kHistory,
    kExtensions + "weights=logistic weight-covariates=distance,target:log(population)"};

/// A simulation cannot have `incidence-scaling`. Its true power is then 0, which this replaces.
inline Simulation simulation_for(const std::string& settings, const Data& frame, Random& random) {
  Configuration options = options_from(kTamePriors + settings);
  options.set("incidence-scaling", "false");
  Simulation simulation = usable_simulation(options, frame, random);
  simulation.truth["incidence_power"] = -0.3;
  return simulation;
}

struct Problem {
  Problem(const std::string& settings, std::size_t units, std::size_t steps)
      : options(options_from(kTamePriors + settings)),
        simulation(simulation_for(settings, frame_for(settings, units, steps), random)),
        spec(options, from_tree(simulation.data)) {}

  Random random{5};
  Configuration options;
  Simulation simulation;
  Spec spec;
};

}  // namespace epiweave::two_component
