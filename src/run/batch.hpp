#pragma once

#include "run/progress.hpp"
#include "run/worker.hpp"

namespace epiweave {

/// Many independent trials, such as outbreaks: what a rank needs to run its share.
struct Batch {
  Options options;
  Tree design;
  std::uint64_t seed = 0;
  std::size_t replicates = 0;

  void archive(Archive& archive) { archive(options, design, seed, replicates); }
};

/// On rank 0: the outcomes, one after another. Each trial has its own random stream, so they do not
/// depend on the number of ranks.
Bytes run_batch(World& world, const Catalogue& catalogue, Batch batch, Progress& progress);

/// A worker's part, once it has been told to expect a batch.
void serve_batch(World& world, const Catalogue& catalogue);

}  // namespace epiweave
