#pragma once

#include <functional>
#include <string>

#include "graph/graph.hpp"
#include "mcmc/random.hpp"
#include "models/outbreak/outbreak.hpp"
#include "models/outbreak/settings.hpp"

namespace epiweave {

/// A process with all its settings. Safe to share between threads.
struct OutbreakProcess {
  std::function<OutbreakRun(Random&)> simulate;
  std::function<OutbreakTheory()> theory;
  /// What counts as extinct, and what the theory assumes, for the reader.
  std::string explanation;
};

OutbreakProcess branching_process(const BranchingSettings& settings);
/// The first cases are `starts`, or if there are none, random nodes.
OutbreakProcess network_sir_process(const NetworkSirSettings& settings, Graph graph,
                                    std::vector<int> starts);

}  // namespace epiweave
