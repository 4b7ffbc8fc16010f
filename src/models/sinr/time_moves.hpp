#pragma once

#include "mcmc/random_walk.hpp"
#include "models/sinr/state.hpp"

namespace epiweave::sinr {

/// Updates of one infection time, each in O(cases) at most. The index case changes when a time
/// passes the earliest.
///
/// `redraw` proposes a fresh delay from the delays' distribution, which cancels from the ratio and
/// leaves transmission alone. It is seldom accepted if the outbreak is short beside the delays, so
/// `nudge` proposes a symmetric step, of a size that each case learns for itself.
class TimeMoves {
 public:
  explicit TimeMoves(const Target& target, double size);

  void redraw(State& state, std::size_t which, const Stage& stage, Random& random);
  void nudge(State& state, std::size_t which, const Stage& stage, Random& random);
  /// One of the two, at random.
  void update(State& state, std::size_t which, const Stage& stage, Random& random);

  std::vector<MoveTally> tallies() const;
  void archive(Archive& archive) { archive(walks_, redraws_, redraw_success_); }

 private:
  double log_ratio(const State& state, const History::Change& change) const;

  const Target& target_;
  std::vector<RandomWalk> walks_;
  MoveTally redraws_{"redraw_infection"};
  double redraw_success_ = 0.5;  ///< A running mean over the warm-up.
};

}  // namespace epiweave::sinr
