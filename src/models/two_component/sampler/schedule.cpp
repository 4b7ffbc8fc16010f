// Which moves make up one step of each sampler.

#include <bit>

#include "models/two_component/sampler/moves.hpp"

namespace epiweave::two_component {
namespace {

/// Applies its moves in turn, several times over.
class Cycle : public Move {
 public:
  Cycle(int repeats, Moves moves) : repeats_(repeats), moves_(std::move(moves)) {}

  void apply(Workspace& work) override {
    int pace = 1;
    for (const MovePointer& move : moves_) pace = std::max(pace, move->pace(work));
    for (int repeat = 0; repeat < repeats_ * pace; ++repeat) {
      for (const MovePointer& move : moves_) move->apply(work);
    }
  }
  std::vector<MoveTally> tallies() const override {
    std::vector<MoveTally> all;
    for (const MovePointer& move : moves_) {
      for (MoveTally& tally : move->tallies()) all.push_back(std::move(tally));
    }
    return all;
  }
  void archive(Archive& archive) override {
    for (const MovePointer& move : moves_) move->archive(archive);
  }

 private:
  int repeats_;
  Moves moves_;
};

MovePointer published_schedule(const Spec& spec) {
  return cycle(1, imputation_move(spec), birth_death_move(spec), shift_move(spec),
               lambda_walk_move(spec), walk_move(spec, kGamma), hamiltonian_move(spec),
               effect_spread_moves(spec), lambda_hierarchy_move(spec), edge_coefficient_move(spec),
               add_delete_move(spec, 26), flip_move(spec), rewire_move(spec), swap_move(spec),
               walk_move(spec, kMigration));
}

/// A large graph is split, so that threads can share it. A ridge run ends with a pass over all
/// units, so it always pays in a small graph, and never in a very large one. In between, its
/// estimate must be good, and it cannot move unit effects. Where change points come and go, a draw
/// is several steps. Paths need room.
EdgePlan edge_plan(const Spec& spec) {
  constexpr std::size_t kUnitsPerGroup = 128;
  EdgePlan plan;
  if (!spec.small() && spec.has(kOverdispersion)) plan.star_share = 0.4;
  if (spec.units >= 32) plan.path_stiffness = 5;
  // Paths soon use up the slack in the loads, which only a move of the coefficients renews.
  if (!spec.small() && plan.star_share == 0) plan.path_pace = 2;
  if (spec.units < 96) {
    plan.ridge_runs = spec.segment_count_varies() ? 1 : 2;
  } else {
    plan.groups = static_cast<int>(
        std::clamp<std::size_t>(std::bit_floor(spec.units / kUnitsPerGroup), 2, 8));
    plan.ridge_for_flips =
        spec.units < 512 && !spec.small() && !spec.has(kOverdispersion) && !spec.has(kUnitEffect);
    if (plan.ridge_for_flips) plan.ridge_runs = 4;
  }
  return plan;
}

}  // namespace

MovePointer cycle_of(int repeats, Moves moves) {
  std::erase(moves, nullptr);
  return std::make_unique<Cycle>(repeats, std::move(moves));
}

MovePointer schedule(const Spec& spec) {
  if (spec.published) return published_schedule(spec);
  const bool small = spec.small();
  MovePointer fresh_graph = prior_graph_move(spec);
  const EdgePlan plan = edge_plan(spec);
  MovePointer edges = fresh_graph ? nullptr : informed_edge_moves(spec, plan);
  // The graph and the coefficients hold each other back, so they take several turns in a step.
  // Beside stars the moves on lambda and on spreads are cheap, and join every turn.
  const int turns = edges && !small ? 3 : 1, whole_turns = plan.star_share > 0 ? turns : 1;
  MovePointer turn = cycle(whole_turns, small ? birth_death_move(spec) : nullptr,
                           small || spec.fixed_levels ? shift_move(spec) : nullptr,
                           segment_moves(spec, !small && spec.segment_count_varies()),
                           small ? slice_move(spec) : nullptr, effect_spread_moves(spec),
                           lambda_hierarchy_move(spec),
                           cycle(turns / whole_turns, hamiltonian_move(spec, turns > 1),
                                 edge_coefficient_move(spec), std::move(edges)));
  return cycle(1, imputation_move(spec), std::move(turn), ladder_move(spec),
               std::move(fresh_graph));
}

}  // namespace epiweave::two_component
