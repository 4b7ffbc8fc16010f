#include "run/batch.hpp"

#include <fmt/format.h>

#include "run/stopping.hpp"
#include "run/streams.hpp"

namespace epiweave {
namespace {

/// Trials are many and alike, so equal blocks balance the load.
Bytes run_own_trials(const World& world, const Trial& trial, const Batch& batch,
                     Progress& progress) {
  const auto block_start = [&](int rank) { return batch.replicates * rank / world.size(); };
  const std::size_t first = block_start(world.rank()),
                    count = block_start(world.rank() + 1) - first;
  const double start = elapsed_seconds();
  double shown = start;
  Archive outcomes;
  for (std::size_t done = 1; done <= count; ++done) {
    Random random = replicate_stream(batch.seed, first + done - 1);
    trial(random, outcomes);
    const double now = elapsed_seconds();
    if (now < shown + 0.2) continue;
    shown = now;
    const double fraction = static_cast<double>(done) / static_cast<double>(count);
    progress.update(fmt::format("of {} replicates", batch.replicates), fraction,
                    (now - start) * (1 - fraction) / fraction);
  }
  return outcomes.take();
}

}  // namespace

Bytes run_batch(World& world, const Catalogue& catalogue, Batch batch, Progress& progress) {
  const Trial trial = catalogue.trial(batch.options, batch.design);
  brief_workers(world, Message::Subject::kBatch, to_bytes(batch));
  Bytes outcomes = run_own_trials(world, trial, batch, progress);
  for (int rank = 1; rank < world.size(); ++rank) {
    const Message reply = world.receive(rank);
    rethrow_failure(reply);
    outcomes.insert(outcomes.end(), reply.body.begin(), reply.body.end());
  }
  progress.clear();
  return outcomes;
}

void serve_batch(World& world, const Catalogue& catalogue) {
  Bytes setup;
  world.broadcast(setup);
  Batch batch;
  from_bytes(setup, batch);
  Progress silent;
  world.send(0, Message::Subject::kWork,
             run_own_trials(world, catalogue.trial(batch.options, batch.design), batch, silent));
}

}  // namespace epiweave
