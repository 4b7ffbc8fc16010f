#include "models/two_component/sampler/plan.hpp"

#include <algorithm>
#include <bit>

#include "models/two_component/sampler/imputation.hpp"
#include "models/two_component/sampler/shocks/local_shocks.hpp"

namespace epiweave::two_component {
namespace {

EdgePlan edge_plan(const Spec& spec, bool small) {
  EdgePlan plan;
  if (!small && spec.has(kOverdispersion)) plan.block_share = tuning::kBlockShare;
  plan.paths_beside_blocks = plan.block_share > 0 && !spec.has(kUnitEffect);
  if (plan.paths_beside_blocks) plan.block_share *= tuning::kBlockWorkBesidePaths;
  if (spec.units >= tuning::kFewestPathUnits) plan.path_curvature = tuning::kPathCurvature;
  if (!small && plan.block_share == 0) plan.path_pace = tuning::kPathPace;
  if (spec.units < tuning::kFewestSplitUnits) return plan;
  plan.groups = static_cast<int>(std::clamp<std::size_t>(
      std::bit_floor(spec.units / tuning::kUnitsPerGroup), 2, tuning::kMostGroups));
  return plan;
}

RunLength planned_length(const Spec& spec, bool small) {
  if (spec.published) return tuning::kPublishedLength;
  if (spec.shocks) return tuning::kShockLength;
  if (spec.history) return tuning::kHistoryLength;
  if (small) {
    RunLength length = tuning::kSmallLength;
    if (spec.segment_count_varies()) length.thin = tuning::kSmallChangepointThinning;
    return length;
  }
  if (!spec.infer_graph || spec.prior_only) return tuning::kLargeLength;
  return spec.has(kOverdispersion) ? tuning::kNegbinGraphLength : tuning::kPoissonGraphLength;
}

}  // namespace

SamplerPlan::SamplerPlan(const Spec& spec)
    : published(spec.published),
      small(spec.units * spec.steps <= tuning::kMostSmallCells),
      prior_graph(spec.prior_only && spec.infer_graph && !published &&
                  (spec.units > tuning::kMostUnitsWithoutPriorDraws || spec.has(kEdgeDensity))),
      temperatures(spec.temperatures),
      length(planned_length(spec, small)) {
  const double weak_power = std::min(
      tuning::kAnnealedCasesPerUnit / (mean_count(spec) * static_cast<double>(spec.steps)), 1.0);
  if (temperatures > 1)
    lowest_power = spec.lowest_power.value_or(std::min(weak_power, tuning::kHighestLowestPower));
  annealing_share = small || spec.has(kOverdispersion) ? tuning::kAnnealingShare
                                                       : tuning::kLargePoissonAnnealingShare;
  if (spec.shocks && !published) {
    local_paths = !spec.prior_only && LocalShocks::has_local_term(spec);
    rare = mean_count(spec) < tuning::kRareCount;
    field_paths = small ? tuning::kSmallTableFieldPaths : 1;
    turns = small ? tuning::kSmallTableShockTurns : tuning::kShockTurns;
    if (rare && !small) block_sweeps = tuning::kRareBlockShare;
    return;
  }
  if (!spec.infer_graph || published) return;
  initial_power = weak_power;
  if (prior_graph) return;
  edges = edge_plan(spec, small);
  if (!small) turns = tuning::kTurns;
  // Beside block updates, the moves on lambda and on spreads are cheap.
  if (edges.block_share > 0) whole_turns = turns;
}

std::map<std::string, double> SamplerPlan::settings() const {
  return {{"published", published},
          {"small_table", small},
          {"small_table_cells", tuning::kMostSmallCells},
          {"turns", turns},
          {"whole_turns", whole_turns},
          {"field_paths", field_paths},
          {"local_paths", local_paths},
          {"rare_counts", rare},
          {"block_sweeps", block_sweeps},
          {"groups", edges.groups},
          // The move is retired, but its keys are part of the summary.
          {"ridge_runs", 0},
          {"ridge_for_flips", 0},
          {"path_curvature", edges.path_curvature},
          {"path_pace", edges.path_pace},
          {"fewest_path_visits", edges.fewest_path_visits},
          {"block_share", edges.block_share},
          {"least_switch_cost", edges.least_switch_cost},
          {"initial_power", initial_power},
          {"annealing_share", annealing_share},
          {"temperatures", temperatures},
          {"lowest_power", lowest_power}};
}

}  // namespace epiweave::two_component
