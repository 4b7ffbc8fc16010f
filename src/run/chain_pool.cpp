#include "run/chain_pool.hpp"

#include "run/stopping.hpp"

namespace epiweave {

ChainPool::ChainPool(World& world, const Model& model, Options options, Tree data, FitPlan plan,
                     std::size_t threads, const std::vector<ChainReport>& saved)
    : world_(world), chains_(plan.chains), samplers_(plan.chains) {
  const std::size_t ranks = world.size();
  std::vector<std::vector<ChainReport>> shares(ranks);
  for (std::size_t chain = 0; chain < saved.size(); ++chain) {
    shares[chain % ranks].push_back({saved[chain].steps, {}, {}, saved[chain].state});
  }
  Archive setup;
  if (ranks > 1) setup(options, data, plan, threads);
  brief_workers(world, Message::Subject::kFit, setup.take());
  for (int rank = 1; rank < world.size(); ++rank) {
    world.send(rank, Message::Subject::kWork, to_bytes(shares[rank]));
  }
  local_.emplace(model, plan, 0, ranks, threads > 0 ? threads : world.node().cores, shares[0]);
}

std::vector<ChainReport> ChainPool::carry_out(ChainOrder order, StopRequest& stop) {
  if (!local_) throw std::logic_error("the chains were released");
  const std::size_t ranks = world_.size();
  for (int rank = 1; rank < world_.size(); ++rank) {
    world_.send(rank, Message::Subject::kWork, to_bytes(order));
  }
  std::vector<ChainReport> reports(chains_);
  const auto collect = [&](std::size_t rank, RankReport report) {
    if (report.signalled) signal_stop();
    for (std::size_t k = 0; k < report.chains.size(); ++k) {
      reports.at(rank + k * ranks) = std::move(report.chains[k]);
      if (order.save) samplers_.at(rank + k * ranks) = std::move(report.samplers.at(k));
    }
  };
  world_.flush();
  collect(0, local_->carry_out(order, stop));
  for (std::size_t left = ranks - 1; left > 0; --left) {
    const Message message = world_.receive();
    rethrow_failure(message);
    RankReport report;
    from_bytes(message.body, report);
    collect(message.from, std::move(report));
  }
  return reports;
}

void ChainPool::release() {
  for (int rank = 1; rank < world_.size(); ++rank) world_.send(rank, Message::Subject::kEnd);
  local_.reset();
}

Message serve_chains(World& world, const Catalogue& catalogue) {
  Options options;
  Tree data;
  FitPlan plan;
  std::size_t threads = 0;
  {
    Bytes setup;
    world.broadcast(setup);
    Archive archive(setup);
    archive(options, data, plan, threads);
  }
  Message message = world.receive(0);
  if (message.subject != Message::Subject::kWork) return message;
  std::vector<ChainReport> saved;
  from_bytes(message.body, saved);
  const std::unique_ptr<Model> model = catalogue.bind(options, data);
  LocalChains chains(*model, plan, world.rank(), world.size(),
                     threads > 0 ? threads : world.node().cores, saved);
  StopRequest stop;
  while ((message = world.receive(0)).subject == Message::Subject::kWork) {
    ChainOrder order;
    from_bytes(message.body, order);
    RankReport report = chains.carry_out(order, stop);
    world.send(0, Message::Subject::kWork, to_bytes(report));
  }
  return message;
}

}  // namespace epiweave
