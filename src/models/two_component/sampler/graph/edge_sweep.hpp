#pragma once

// A sweep of the graph is several phases (edge_phase.hpp). Each makes the moves of
// alternating_path.hpp, or those of node_block.hpp and nonequilibrium.hpp.
//
// With unit effects, each unit's endemic rate moves against its change in incidence, so that edges
// compete on timing and not on level.

#include "models/two_component/sampler/graph/edge_phase.hpp"

namespace epiweave::two_component {

/// The algorithms of a sweep.
enum EdgeAlgorithm : std::uint8_t {
  kAlternatingPath,
  kNodeBlock,
  kNonequilibrium,
  kEdgeAlgorithms
};

struct SweepTallies {
  EdgeTallies moves;  ///< By the kind of change, whichever algorithm made it.
  /// The seconds are summed over threads.
  std::array<MoveAccount, kEdgeAlgorithms> algorithms;
  double visits = 0;  ///< To units, by paths or nonequilibrium moves.

  void operator+=(const SweepTallies& more);
};

/// In each phase.
struct EdgeEffort {
  double paths = 0;            ///< Starts per unit.
  std::size_t path_draws = 0;  ///< See `walk_paths`.
  double blocks = 0;  ///< If above 0, this share of units get block updates, in place of paths.
  bool block_trades = true;
  double switches = 0;           ///< Trials per unit, after the block updates.
  double least_switch_cost = 0;  ///< See `switch_hub_edges`.
  int groups = 1, phases = 1;
};

SweepTallies sweep_edges(Workspace& work, const EdgeSurrogate& surrogate,
                         const EdgeProposals& proposals, const EdgeEffort& effort);

}  // namespace epiweave::two_component
