#pragma once

#include "run/plan.hpp"
#include "run/progress.hpp"
#include "run/stopping.hpp"
#include "run/world.hpp"
#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

struct FitJob {
  Provenance provenance;  ///< Its options name the model and hold the plan.
  Tree data;
  std::shared_ptr<const Model> model;
  FitPlan plan;
  Limits limits{};
};

/// Runs the chains on all ranks, going on from `earlier` if that is not null, and leaves a result
/// at `out`. False if it stopped early.
bool run_fit(World& world, const FitJob& job, const OutputFile& out,
             std::unique_ptr<Result> earlier, Progress& progress);

}  // namespace epiweave
