#pragma once

// Informed proposals on the graph with delayed acceptance, each centred on one unit a.
//
//   add      c is drawn from a's proposal distribution, with probability q(c); a-c is added.
//   delete   b is one of a's d neighbours; a-b is deleted. A trial goes on to add or to delete
//            with a chance that is small unless a's neighbour incidence calls for it. The Hastings
//            ratio of an addition is (chance to delete, after it) / (chance to add (d + 1) q(c)).
//   rewire   a-b becomes a-c, if b takes its chance to lose an edge. The ratio is q(b) / q(c),
//            times c's chance to lose one afterwards over b's.
//
// An invalid proposal is rejected. Each is screened on the surrogate likelihood, and only those
// that pass are evaluated exactly (see `screened`). With unit effects, each unit's endemic rate
// moves against its change in incidence, so that edges compete on timing and not on level.
//
// A sweep is several phases (edge_phase.hpp). Each makes these moves, or those of
// alternating_path.hpp, or those of node_block.hpp and nonequilibrium.hpp.

#include "models/two_component/sampler/graph/edge_phase.hpp"

namespace epiweave::two_component {

/// The algorithms of a sweep.
enum EdgeAlgorithm : std::uint8_t {
  kScreenedFlip,
  kScreenedRewire,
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

/// Trials per edge end, in each phase.
struct EdgeEffort {
  double flips = 0, rewires = 0;
  double paths = 0;       ///< Starts per unit.
  double path_share = 0;  ///< Of the phases.
  double blocks = 0;      ///< The share of units whose block updates replace the trials.
  bool block_trades = true;
  double switches = 0;           ///< Trials per unit, after the block updates.
  double least_switch_cost = 0;  ///< See `switch_hub_edges`.
  double screen_bound = 0;       ///< The most that a screen may count, in log probability.
  int groups = 1, phases = 1;
};

SweepTallies sweep_edges(Workspace& work, const EdgeSurrogate& surrogate,
                         const EdgeProposals& proposals, const EdgeEffort& effort);

}  // namespace epiweave::two_component
