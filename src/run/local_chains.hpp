#pragma once

#include "run/plan.hpp"
#include "run/stopping.hpp"
#include "store/result.hpp"

namespace epiweave {

/// One round's work for every chain.
struct ChainOrder {
  std::size_t goal = 0;  ///< The number of steps to reach.
  double seconds = 0;    ///< Stop short after this long, or on a signal.
  bool save = false;     ///< Report each chain's state too.

  void archive(Archive& archive) { archive(goal, seconds, save); }
};

struct RankReport {
  std::vector<ChainReport> chains;
  std::vector<SamplerReport> samplers{};  ///< By chain, if the order was to save.
  bool signalled = false;

  void archive(Archive& archive) { archive(chains, samplers, signalled); }
};

/// Takes `chain` from `steps` to the next step, and returns the draw if the plan keeps it.
std::optional<Draw> step_chain(Chain& chain, std::size_t& steps, const FitPlan& plan,
                               std::size_t width);

/// The chains of one rank: those numbered rank, rank + ranks, and so on.
class LocalChains {
 public:
  /// `saved` has a report with a state for each of these chains, or is empty.
  LocalChains(const Model& model, const FitPlan& plan, std::size_t rank, std::size_t ranks,
              std::size_t threads, const std::vector<ChainReport>& saved);
  RankReport carry_out(const ChainOrder& order, StopRequest& stop);

 private:
  FitPlan plan_;
  std::size_t width_;
  std::size_t threads_;
  std::vector<std::unique_ptr<Chain>> chains_;
  std::vector<std::size_t> steps_;
};

}  // namespace epiweave
