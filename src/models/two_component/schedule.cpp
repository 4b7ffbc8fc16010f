#include <bit>
#include <cstdlib>

#include "models/two_component/moves.hpp"

namespace epiweave::two_component {
static int knob(const char* name, int fallback) {
  const char* v = std::getenv(name);
  return v ? std::atoi(v) : fallback;
}

EdgeEffort default_edge_effort(const Spec& spec) {
  constexpr std::size_t kUnitsPerGroup = 128;
  if (spec.units < 96)
    return {.flips = knob("F", 2),
            .rewires = knob("R", 1),
            .swaps = knob("S", 1),
            .phases = knob("P", 1),
            .ridge_runs = knob("RR", 4)};
  const auto groups =
      static_cast<int>(std::clamp<std::size_t>(std::bit_floor(spec.units / kUnitsPerGroup), 2, 8));
  return {.flips = knob("F", 8),
          .rewires = knob("R", 2),
          .swaps = knob("S", 2),
          .phases = knob("P", groups),
          .groups = knob("G", groups),
          .ridge_runs = knob("RR", 0)};
}

Moves schedule(const Spec& spec) {
  Moves moves;
  const auto add = [&](MovePointer move) {
    if (move) moves.push_back(std::move(move));
  };
  add(imputation_move(spec));
  if (spec.published || spec.small()) {
    add(birth_death_move(spec));
  }
  if (spec.published || spec.small() || spec.fixed_levels) add(shift_move(spec));
  if (spec.published) {
    add(lambda_walk_move(spec));
    add(walk_move(spec, kGamma));
    add(walk_move(spec, kMigration));
  } else {
    add(segment_moves(spec));
    if (spec.small()) add(slice_move(spec));
  }
  add(hamiltonian_move(spec));
  add(effect_spread_moves(spec));
  add(lambda_hierarchy_move(spec));
  add(edge_coefficient_move(spec));
  if (spec.published) {
    add(add_delete_move(spec, 26));
    add(flip_move(spec));
    add(rewire_move(spec));
    add(swap_move(spec));
  } else {
    add(informed_edge_moves(spec, default_edge_effort(spec)));
    add(prior_graph_move(spec));
  }
  return moves;
}

}  // namespace epiweave::two_component
