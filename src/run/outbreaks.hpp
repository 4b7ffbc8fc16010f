#pragma once

#include "models/outbreak/outbreak_family.hpp"
#include "run/worker.hpp"

namespace epiweave {

/// What a rank needs to make the process again and run its share.
struct OutbreakBatch {
  std::string model;
  Options options;
  Tree design;
  std::uint64_t seed = 0;
  std::size_t replicates = 0;

  void archive(Archive& archive) { archive(model, options, design, seed, replicates); }
};

/// On rank 0, with the batch's process. Each replicate has its own random stream, so the result
/// does not depend on the number of ranks.
std::vector<OutbreakRun> run_outbreaks(World& world, const OutbreakProcess& process,
                                       OutbreakBatch batch);

/// A worker's part, once it has been told to expect a batch.
void serve_outbreaks(World& world, const FamilyFinder& find_family);

}  // namespace epiweave
