#pragma once

#include <optional>
#include <string>
#include <vector>

#include "diagnostics/convergence.hpp"
#include "epiweave/sampling.hpp"
#include "models/model.hpp"

namespace epiweave {

/// All that decides a fit's draws, apart from the model.
struct FitPlan {
  /// On fewer draws a chain, the diagnostics pass too often by luck.
  static constexpr std::size_t kFewestChecked = 100;
  static constexpr std::size_t kUsualChains = 4, kMostChains = 100'000;
  static constexpr std::size_t kLongest = 1'000'000'000, kUsualMaxDraws = 1'000'000;

  std::uint64_t seed = 0;
  std::size_t chains = 0;
  std::size_t warmup = 0;
  std::size_t thin = 1;
  std::size_t draws = 0;  ///< Per chain; with a goal, the most.
  std::optional<Goal> goal{};
  std::size_t first_check = kFewestChecked;  ///< With a goal, the fewest draws.

  /// Validates `settings`, and takes the model's lengths for what they lack.
  static FitPlan of(const SamplingSettings& settings, const RunLength& usual);
  /// Those from which `of` makes this plan, whatever the model's lengths.
  SamplingSettings settings() const;
  void archive(Archive& archive);

  std::size_t steps_for(std::size_t kept) const { return warmup + kept * thin; }
  std::size_t draws_in(std::size_t steps) const {
    return steps > warmup ? (steps - warmup) / thin : 0;
  }
  /// Whether a draw is kept when a chain has made `steps`.
  bool keeps(std::size_t steps) const { return steps > warmup && (steps - warmup) % thin == 0; }
  /// The first number of draws from `kept` on at which the run may end. These are about 10% apart
  /// and depend on the plan alone, so neither ranks nor interruptions can change where it does.
  std::size_t next_check(std::size_t kept) const;
};

/// The traces of the monitored quantities, for a stop rule.
class Monitor {
 public:
  Monitor(const Layout& layout, std::size_t chains);
  void add(std::size_t chain, const Draw& draw);
  std::size_t size() const { return traces_.size(); }
  const std::string& name(std::size_t k) const { return monitored_[k].first; }
  const ChainDraws& trace(std::size_t k) const { return traces_[k]; }
  /// Whether every quantity meets the goal. All chains must have as many draws.
  bool meets(const Goal& goal);
  /// After `meets` has failed: a quantity that did, and how it mixes.
  const std::string& laggard() const { return monitored_[laggard_].first; }
  const Mixing& laggard_mixing() const { return mixing_; }
  /// After `meets` has failed: makes the slowest quantity the laggard. It looks at them all, so it
  /// does nothing until the draws have doubled since it last did.
  void survey(const Goal& goal);

 private:
  std::vector<std::pair<std::string, std::size_t>> monitored_;
  std::vector<ChainDraws> traces_;
  std::size_t laggard_ = 0, surveyed_ = 0;
  Mixing mixing_;
};

/// About how many times as many draws the goal will take.
double lengthening(const Mixing& mixing, const Goal& goal);

}  // namespace epiweave
