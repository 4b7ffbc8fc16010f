#pragma once

#include "run/local_chains.hpp"
#include "run/worker.hpp"

namespace epiweave {

/// Rank 0's hold on the chains of all ranks, its own included.
class ChainPool {
 public:
  /// Every rank binds the model from `options` and `data`. `saved` is by chain, or empty.
  ChainPool(World& world, const Model& model, Options options, Tree data, FitPlan plan,
            std::size_t threads, const std::vector<ChainReport>& saved);
  /// Reports by chain. Throws what any rank threw.
  std::vector<ChainReport> carry_out(ChainOrder order, StopRequest& stop);
  /// By chain, as of the last order to save.
  const std::vector<SamplerReport>& samplers() const { return samplers_; }
  /// Frees the chains' memory and the other ranks.
  void release();

 private:
  World& world_;
  std::size_t chains_;
  std::vector<SamplerReport> samplers_;
  std::optional<LocalChains> local_;
};

/// The other ranks' side. Returns the message that ended it.
Message serve_chains(World& world, const Catalogue& catalogue);

}  // namespace epiweave
