#pragma once

#include "run/local_chains.hpp"
#include "run/progress.hpp"
#include "run/stop_rule.hpp"
#include "run/stopping.hpp"
#include "run/world.hpp"
#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

struct FitJob {
  Provenance provenance;  ///< From its options, the other ranks bind the model.
  Tree data;
  std::shared_ptr<const Model> model;
  FitPlan plan;
  StopPolicy policy{};
  ChainStarts starts{};  ///< Unless the run is resumed.
  Limits limits{};
};

/// Where the draws go: a file, the bytes of one in memory, or neither; and in any case `sink`.
struct FitOutput {
  const OutputFile* file = nullptr;
  std::shared_ptr<Bytes> image{};
  std::function<void(std::size_t chain, std::size_t index, const Draw&)> sink{};
  /// A last checkpoint of more bytes is published once, with the derived groups, since all ranks
  /// would wait for a second copy.
  std::size_t largest_copied = std::size_t{1} << 29;
};

/// Runs the chains on all ranks, going on from `earlier` if that is not null. False if it stopped
/// early.
bool run_fit(World& world, const FitJob& job, const FitOutput& out, std::unique_ptr<Result> earlier,
             Progress& progress);

}  // namespace epiweave
