#include "run/outbreaks.hpp"

#include "run/streams.hpp"

namespace epiweave {
namespace {

/// Replicates are many and alike, so equal blocks balance the load.
std::vector<OutbreakRun> run_own_outbreaks(const World& world, const OutbreakProcess& process,
                                           const OutbreakBatch& batch) {
  const auto block_start = [&](int rank) { return batch.replicates * rank / world.size(); };
  std::vector<OutbreakRun> runs;
  for (std::size_t k = block_start(world.rank()); k < block_start(world.rank() + 1); ++k) {
    Random random = replicate_stream(batch.seed, k);
    runs.push_back(process.simulate(random));
  }
  return runs;
}

}  // namespace

std::vector<OutbreakRun> run_outbreaks(World& world, const OutbreakProcess& process,
                                       OutbreakBatch batch) {
  brief_workers(world, Message::Subject::kOutbreaks, to_bytes(batch));
  std::vector<OutbreakRun> runs = run_own_outbreaks(world, process, batch);
  for (int rank = 1; rank < world.size(); ++rank) {
    const Message reply = world.receive(rank);
    rethrow_failure(reply);
    std::vector<OutbreakRun> block;
    from_bytes(reply.body, block);
    runs.insert(runs.end(), block.begin(), block.end());
  }
  return runs;
}

void serve_outbreaks(World& world, const FamilyFinder& find_family) {
  Bytes setup;
  world.broadcast(setup);
  OutbreakBatch batch;
  from_bytes(setup, batch);
  const auto& family = dynamic_cast<const OutbreakFamily&>(find_family(batch.model));
  std::vector<OutbreakRun> runs =
      run_own_outbreaks(world, family.process(batch.options, batch.design), batch);
  world.send(0, Message::Subject::kWork, to_bytes(runs));
}

}  // namespace epiweave
