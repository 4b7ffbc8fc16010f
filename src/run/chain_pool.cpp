#include "run/chain_pool.hpp"

#include <utility>

namespace epiweave {
namespace {

/// Chains are dealt out from rank 1 on, so that rank 0, which has other work, gets the fewest.
std::size_t first_chain(std::size_t rank, std::size_t ranks) {
  return (rank + ranks - 1) % ranks;
}

ChainStarts share_of(const ChainStarts& all, std::size_t chains, std::size_t rank,
                     std::size_t ranks) {
  ChainStarts share{{}, all.handover};
  for (std::size_t chain = first_chain(rank, ranks); chain < chains && !all.saved.empty();
       chain += ranks)
    share.saved.push_back(all.saved[chain % all.saved.size()]);
  return share;
}

std::unique_ptr<ChainRunner> run_share(const World& world, const Model& model, const FitPlan& plan,
                                       std::size_t threads, const ChainStarts& share,
                                       StopRequest& stop) {
  return std::make_unique<ChainRunner>(
      LocalChains(model, plan, first_chain(world.rank(), world.size()), world.size(),
                  threads > 0 ? threads : world.node().cores, share),
      world.size() > 1, stop);
}

}  // namespace

ChainPool::ChainPool(World& world, const Model& model, Options options, Tree data, FitPlan plan,
                     std::size_t threads, const ChainStarts& starts, StopRequest& stop)
    : world_(world),
      order_{.warmup = plan.warmup},
      steps_(plan.chains),
      step_seconds_(world.size()),
      samplers_(plan.chains) {
  const std::size_t ranks = world.size();
  for (std::size_t chain = 0; chain < plan.chains && !starts.saved.empty(); ++chain)
    steps_[chain] = starts.saved[chain % starts.saved.size()].steps;
  Archive setup;
  if (ranks > 1) setup(options, data, plan, threads);
  brief_workers(world, Message::Subject::kFit, setup.take());
  for (int rank = 1; rank < world.size(); ++rank) {
    ChainStarts share = share_of(starts, plan.chains, rank, ranks);
    world.send(rank, Message::Subject::kWork, to_bytes(share));
    // Or this rank would hold a copy of every chain's state at once.
    if (!share.saved.empty()) world.flush();
  }
  world.flush();
  own_ = run_share(world, model, plan, threads, share_of(starts, plan.chains, 0, ranks), stop);
}

void ChainPool::order(ChainOrder order) {
  if (!own_) throw std::logic_error("the chains were released");
  if (order == order_) return;
  if (order.warmup != order_.warmup) std::ranges::fill(steps_, 0);
  if (order.save != order_.save) {
    awaited_ = world_.size();
    states_.assign(steps_.size(), {});
    saving_seconds_ = 0;
  }
  order_ = order;
  for (int rank = 1; rank < world_.size(); ++rank)
    world_.send(rank, Message::Subject::kWork, to_bytes(order));
  own_->order(order);
  world_.flush();
}

bool ChainPool::listen(double seconds, double limit,
                       const std::function<void(std::size_t, std::vector<Draw>)>& take) {
  // Signals and the clock are looked at in between.
  constexpr double kLongestWait = 0.02;
  const std::size_t ranks = world_.size();
  bool news = false;
  double since = elapsed_seconds();
  const auto read = [&](std::size_t rank, RankReport report) {
    const double took = elapsed_seconds() - since;
    since += took;
    // What was under way when the order changed is dropped.
    if (report.warmup != order_.warmup || (report.save != 0 && report.save != order_.save)) return;
    for (std::size_t k = 0; k < report.chains.size(); ++k) {
      const std::size_t chain = first_chain(rank, ranks) + k * ranks;
      if (report.save != 0) {
        states_.at(chain) = std::move(report.chains[k]);
        samplers_[chain] = std::move(report.samplers.at(k));
      } else {
        steps_.at(chain) = report.chains[k].steps;
        take(chain, std::move(report.chains[k].draws));
      }
    }
    if (report.save != 0) {
      --awaited_;
      saving_seconds_ += took;
    } else {
      step_seconds_[rank] = report.step_seconds;
      news = true;
    }
  };

  const double until = since + kLongestWait;
  std::optional<Message> message = world_.receive(World::kAnyRank, [&] {
    since = elapsed_seconds();
    return own_->ready() || since >= until;
  });
  for (std::size_t count = 1; message; ++count) {
    rethrow_failure(*message);
    if (message->subject == Message::Subject::kEnd) {
      signal_stop();
    } else {
      RankReport report;
      from_bytes(message->body, report);
      read(message->from, std::move(report));
    }
    message = count < ranks ? world_.poll() : std::nullopt;
  }
  for (RankReport& report : own_->collect(seconds, limit)) read(0, std::move(report));
  return news;
}

std::vector<ChainReport> ChainPool::take_states() {
  return std::exchange(states_, {});
}

void ChainPool::release() {
  for (int rank = 1; rank < world_.size(); ++rank) world_.send(rank, Message::Subject::kEnd);
  own_.reset();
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
  std::optional<Message> message = world.receive(0);
  if (message->subject != Message::Subject::kWork) return *message;
  ChainStarts share;
  from_bytes(message->body, share);
  const std::unique_ptr<Model> model = catalogue.bind(options, data);
  StopRequest stop;
  const auto runner = run_share(world, *model, plan, threads, std::exchange(share, {}), stop);

  ChainOrder order;
  bool told = false;
  // Rank 0 reads nothing after the states of halted chains, so nothing may follow those.
  const auto must_tell = [&] { return stop_signalled() && !told && order.goal > 0; };
  while (true) {
    message = world.receive(0, [&] { return runner->ready() || must_tell(); });
    if (message) {
      if (message->subject != Message::Subject::kWork) return *message;
      from_bytes(message->body, order);
      runner->order(order);
      continue;
    }
    if (must_tell()) {
      world.send(0, Message::Subject::kEnd);
      told = true;
    }
    for (RankReport& report : runner->collect())
      world.send(0, Message::Subject::kWork, to_bytes(report));
  }
}

}  // namespace epiweave
