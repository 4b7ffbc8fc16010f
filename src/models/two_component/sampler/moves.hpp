#pragma once

// The families of moves. Each one's source file says what it proposes, and why its acceptance
// ratio is right. Each returns nothing if the model fixes or lacks what it would move.

#include <limits>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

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
/// If a step applies it `in_turns` with the graph, it overrelaxes further, and only now and then
/// moves lag_decay, which doubles its cost.
MovePointer hamiltonian_move(const Spec& spec, bool in_turns = false);
MovePointer slice_move(const Spec& spec);
/// `refine` costs a pass over the counts, and keeps proposals good where a chain has drifted from
/// what warm-up saw.
MovePointer segment_moves(const Spec& spec, bool refine);

/// Which edge moves the default sampler makes. Warm-up decides how many.
struct EdgePlan {
  bool flips = true, rewires = true, swaps = true;
  int ridge_runs = 0;
  int groups = 1;  ///< Parts of the graph that are sampled at once.
  /// Paths take over where EdgeGuide::stiffness is above this.
  double path_stiffness = std::numeric_limits<double>::infinity();
  /// If above 0, this share of the stars and some fades take the place of flips, rewires and swaps.
  double star_share = 0;
  /// An edge is faded if it would cost one end this much in log-likelihood, with nothing making
  /// room.
  double heavy = 15;
  /// If set, ridge runs take the place of most flips, and are not made beside paths.
  bool ridge_for_flips = false;
  int path_pace = 1;  ///< Move::pace beside paths, each sweep of which is that much shorter.
  double fewest_path_visits = 1500;  ///< In a sweep, however few the units.
};
MovePointer informed_edge_moves(const Spec& spec, EdgePlan plan);
inline constexpr std::size_t kMostLadderUnits = 64;
/// Warm-up turns it on where the data block single changes to the graph, or `always`.
MovePointer ladder_move(const Spec& spec, bool always = false);

// The extensions', under both samplers.
MovePointer effect_spread_moves(const Spec& spec);
MovePointer lambda_hierarchy_move(const Spec& spec);
MovePointer edge_coefficient_move(const Spec& spec);
MovePointer imputation_move(const Spec& spec);
/// Under --prior-only, for a graph too large for single edges to cross its prior.
MovePointer prior_graph_move(const Spec& spec);

/// Applies those of `moves` that exist in turn, `repeats` times over.
MovePointer cycle_of(int repeats, Moves moves);
template <class... Pointers>
MovePointer cycle(int repeats, Pointers... moves) {
  Moves all;
  (all.push_back(std::move(moves)), ...);
  return cycle_of(repeats, std::move(all));
}

/// One step of the sampler that `spec` names.
MovePointer schedule(const Spec& spec);

}  // namespace epiweave::two_component
