#pragma once

// The families of moves. Each one's source file says what it proposes, and why its acceptance
// ratio is right. Each returns nothing if the model fixes or lacks what it would move.

#include "models/two_component/move.hpp"

namespace epiweave::two_component {

using MovePointer = std::unique_ptr<Move>;

// The thesis's moves, chapter 5.
MovePointer walk_move(const Spec& spec, Block block);
MovePointer lambda_walk_move(const Spec& spec);
MovePointer shift_move(const Spec& spec);
MovePointer birth_death_move(const Spec& spec);
MovePointer add_delete_move(const Spec& spec, int repeats);
MovePointer flip_move(const Spec& spec);
MovePointer rewire_move(const Spec& spec);
MovePointer swap_move(const Spec& spec);

// The default sampler's.
MovePointer hamiltonian_move(const Spec& spec);
MovePointer slice_move(const Spec& spec);
MovePointer segment_moves(const Spec& spec);

/// How much of each kind of edge move a step makes.
struct EdgeEffort {
  int flips = 0, rewires = 0, swaps = 0;  ///< Per unit and edge end, in each phase.
  int phases = 0;
  int groups = 1;  ///< Parts of the graph that are sampled at once.
  int ridge_runs = 0;
};
EdgeEffort default_edge_effort(const Spec& spec);
MovePointer informed_edge_moves(const Spec& spec, EdgeEffort effort);

// The extensions', under both samplers.
MovePointer effect_spread_moves(const Spec& spec);
MovePointer lambda_hierarchy_move(const Spec& spec);
MovePointer edge_coefficient_move(const Spec& spec);
MovePointer imputation_move(const Spec& spec);
/// Under --prior-only, for a graph too large for single edges to cross its prior.
MovePointer prior_graph_move(const Spec& spec);

/// The moves of one step, in order.
Moves schedule(const Spec& spec);

}  // namespace epiweave::two_component
