#pragma once

#include "run/plan.hpp"
#include "run/stopping.hpp"
#include "store/result.hpp"

namespace epiweave {

/// What every chain is to do, until another order replaces it. All counts are of steps.
struct ChainOrder {
  /// If it is not the one in force, the chains start again with it.
  std::size_t warmup = 0;
  /// Where the run may yet be told to end. A chain that goes further keeps a copy of its state at
  /// this step, and saves that in place of its own: so no result depends on how far it got.
  std::size_t check = 0;
  std::size_t goal = 0;    ///< How far chains may go. 0 halts them.
  std::size_t stride = 1;  ///< The most between reports, after warm-up.
  std::size_t save = 0;    ///< A new number asks for the chains' states.

  bool operator==(const ChainOrder&) const = default;
  void archive(Archive& archive) { archive(warmup, check, goal, stride, save); }
};

/// Either the draws of one round, or the states that an order asked for.
struct RankReport {
  std::size_t warmup = 0;  ///< Under which it was made.
  std::size_t save = 0;    ///< The order's number, if these are states.
  std::vector<ChainReport> chains{};
  std::vector<SamplerReport> samplers{};  ///< By chain, beside states.
  double step_seconds = 0;                ///< Of one step of all the rank's chains, beside draws.

  void archive(Archive& archive) { archive(warmup, save, chains, samplers, step_seconds); }
};

/// Where chains begin: at dispersed starts, at a checkpoint, or where an earlier fit's ended.
struct ChainStarts {
  std::vector<ChainReport> saved{};  ///< Steps and states, by chain. Empty for dispersed starts.
  Bytes handover{};                  ///< Handover::note, if they are an earlier fit's.

  void archive(Archive& archive) { archive(saved, handover); }
};

/// Takes `chain` from `steps` to the next step, and returns the draw if the plan keeps it.
std::optional<Draw> step_chain(Chain& chain, std::size_t& steps, const FitPlan& plan,
                               std::size_t width);

/// The chains of one rank: those numbered first, first + ranks, and so on.
class LocalChains {
 public:
  /// `starts` is of these chains alone.
  LocalChains(const Model& model, const FitPlan& plan, std::size_t first, std::size_t ranks,
              std::size_t threads, const ChainStarts& starts);

  void obey(const ChainOrder& order);
  bool must_save() const { return order_.save != saved_; }
  bool may_advance() const { return least_steps() < order_.goal; }
  RankReport save();
  /// One round of about `seconds`, in which all chains reach the same step unless `pause`, which
  /// any thread may call, cuts it short.
  RankReport advance(double seconds, const std::function<bool()>& pause);

 private:
  void start(const ChainStarts& starts);
  void for_each_chain(const std::function<void(std::size_t)>& work) const;
  std::size_t least_steps() const;
  RankReport states() const;

  const Model& model_;
  FitPlan plan_;
  std::size_t first_, ranks_, threads_;
  std::vector<std::unique_ptr<Chain>> chains_;
  std::vector<std::size_t> steps_;
  ChainOrder order_;
  std::size_t saved_ = 0;
  std::optional<RankReport> at_check_;
  std::size_t stride_ = 0;  ///< Steps in the last round.
  double step_seconds_ = 0;
};

}  // namespace epiweave
