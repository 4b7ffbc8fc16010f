#pragma once

#include <algorithm>

#include "run/chain_runner.hpp"
#include "run/worker.hpp"

namespace epiweave {

/// Rank 0's hold on the chains of all ranks, its own included. No call waits for another rank's
/// work, and no rank waits for a call unless its chains have reached the order's goal.
class ChainPool {
 public:
  /// Every rank binds the model from `options` and `data`. If `starts` has fewer chains than the
  /// plan, they are used in turn.
  ChainPool(World& world, const Model& model, Options options, Tree data, FitPlan plan,
            std::size_t threads, const ChainStarts& starts, StopRequest& stop);

  /// Tells the ranks, if it is news.
  void order(ChainOrder order);
  /// Gives `take` the draws that have come in, each chain's in order, after waiting a moment if
  /// there are none. False if none came. The seconds are for ChainRunner::collect. Throws what any
  /// rank threw.
  bool listen(double seconds, double limit,
              const std::function<void(std::size_t chain, std::vector<Draw>)>& take);

  /// That every chain has made.
  std::size_t steps() const { return std::ranges::min(steps_); }
  /// Of one step of all chains, on the slowest rank.
  double step_seconds() const { return std::ranges::max(step_seconds_); }

  /// Whether every rank has answered the last order to save.
  bool saved() const { return awaited_ == 0; }
  /// Then: the answers, by chain, and what collecting them cost this rank.
  std::vector<ChainReport> take_states();
  const std::vector<SamplerReport>& samplers() const { return samplers_; }
  double saving_seconds() const { return saving_seconds_; }

  /// Frees the chains' memory and the other ranks.
  void release();

 private:
  World& world_;
  ChainOrder order_;
  std::vector<std::size_t> steps_;
  std::vector<double> step_seconds_;  ///< By rank.
  std::size_t awaited_ = 0;
  std::vector<ChainReport> states_;
  std::vector<SamplerReport> samplers_;
  double saving_seconds_ = 0;
  std::unique_ptr<ChainRunner> own_;
};

/// The other ranks' side. Returns the message that ended it.
Message serve_chains(World& world, const Catalogue& catalogue);

}  // namespace epiweave
