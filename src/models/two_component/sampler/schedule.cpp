// The moves that make up one step of each sampler, in order.

#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/move.hpp"
#include "models/two_component/sampler/retired.hpp"

namespace epiweave::two_component {
namespace {

MovePointer published_schedule(const Spec& spec) {
  return cycle(1, imputation_move(spec),
               compensated(spec, cycle(1, birth_death_move(spec), shift_move(spec))),
               lambda_walk_move(spec), walk_move(spec, kGamma),
               spec.shocks ? field_move(spec) : hamiltonian_move(spec), effect_spread_moves(spec),
               lambda_hierarchy_move(spec), edge_coefficient_move(spec),
               add_delete_move(spec, tuning::kPublishedEdgeProposals), flip_move(spec),
               rewire_move(spec), swap_move(spec), walk_move(spec, kMigration));
}

/// In a large table, the Hamiltonian move scales a single level of lambda well, once it has
/// settled.
MovePointer lambda_moves(const Spec& spec, const SamplerPlan& plan) {
  MovePointer moves = segment_moves(spec, !plan.small && spec.segment_count_varies());
  if (plan.small || !spec.fixed_changepoints || !spec.fixed_changepoints->empty()) return moves;
  return enclosed(std::move(moves), [](Workspace& work, const std::function<void()>& run) {
    if (LearnedInformation::settling(work.stage)) run();
  });
}

MovePointer default_schedule(const Spec& spec, const SamplerPlan& plan) {
  MovePointer graph_and_coefficients =
      cycle(plan.turns / plan.whole_turns, hamiltonian_move(spec, plan.turns > 1),
            edge_coefficient_move(spec),
            plan.prior_graph ? nullptr : informed_edge_moves(spec, plan.edges));
  MovePointer turns = cycle(plan.whole_turns, spec.fixed_levels ? shift_move(spec) : nullptr,
                            lambda_moves(spec, plan), effect_spread_moves(spec),
                            lambda_hierarchy_move(spec), std::move(graph_and_coefficients));
  return cycle(1, imputation_move(spec), std::move(turns), surrogate_tempering_move(spec),
               plan.prior_graph ? prior_graph_move(spec) : nullptr);
}

MovePointer shock_schedule(const Spec& spec, const SamplerPlan& plan) {
  const bool refine = !plan.small && spec.segment_count_varies();
  const int lambda_turns =
      plan.rare && !plan.small && spec.has(kLambdaMean) ? tuning::kLambdaPriorTurns : 1;
  // These come in every turn, since only a path renews the shocks and the effects that hold them.
  MovePointer turns =
      cycle(plan.turns,
            compensated(spec, cycle(lambda_turns, compensated_segment_moves(spec, refine),
                                    spec.fixed_levels ? shift_move(spec) : nullptr,
                                    lambda_hierarchy_move(spec))),
            effect_spread_moves(spec), plan.local_paths ? local_move(spec, plan.rare) : nullptr,
            plan.prior_graph
                ? prior_graph_move(spec)
                : cycle(1, edge_coefficient_move(spec), sparse_edge_move(spec, plan.block_sweeps)));
  if (plan.local_paths || spec.infer_graph)
    turns = with_local_shocks(spec, std::move(turns),
                              spec.infer_graph && !plan.rare ? tuning::kLeastDrift : HUGE_VAL);
  return cycle(1, imputation_move(spec), segment_moves(spec, refine),
               cycle(plan.field_paths, field_move(spec), national_move(spec),
                     national_parameter_move(spec, plan.small ? 1 : tuning::kNationalTurns),
                     std::move(turns)),
               interweaving_move(spec));
}

}  // namespace

MovePointer planned_schedule(const Spec& spec, const SamplerPlan& plan) {
  if (plan.published) return published_schedule(spec);
  return cycle(1, spec.shocks ? shock_schedule(spec, plan) : default_schedule(spec, plan),
               retired_moves(spec, plan));
}

MovePointer schedule(const Spec& spec) {
  return planned_schedule(spec, SamplerPlan(spec));
}

}  // namespace epiweave::two_component
