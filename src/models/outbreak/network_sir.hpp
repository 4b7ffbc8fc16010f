#pragma once

#include <limits>
#include <vector>

#include "graph/graph.hpp"
#include "mcmc/random.hpp"
#include "models/outbreak/outbreak.hpp"

namespace epiweave {

/// In each time step, a node with n infectious neighbours is infected with probability
/// 1 - exp(-n * beta * time_step), and an infectious one recovers with probability
/// 1 - exp(-gamma * time_step) (Mohler, 2.4). A time step of 0 gives the limit in continuous time.
struct NetworkSir {
  Graph graph;
  double beta = 1;
  double gamma = 1;
  double time_step = 0.1;
  double end_time = std::numeric_limits<double>::infinity();
  /// The first cases are `starts`, or if there are none, `initial` distinct random nodes.
  std::vector<int> starts{};
  int initial = 1;
  /// An outbreak is extinct if it ends with fewer new cases than this share of the nodes.
  double major_share = 0.1;

  OutbreakRun simulate(Random& random) const;
  /// For a large random graph with the same degrees (Kenah and Robins, 2007), which has no short
  /// cycles. It gives a chance of extinction only for random first cases and no end time.
  OutbreakTheory theory() const;
};

}  // namespace epiweave
