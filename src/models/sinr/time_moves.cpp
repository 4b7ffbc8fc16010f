#include "models/sinr/time_moves.hpp"

#include <algorithm>

namespace epiweave::sinr {

TimeMoves::TimeMoves(const Target& target, double size)
    : target_(target), walks_(target.outbreak.cases(), RandomWalk(size)) {}

double TimeMoves::log_ratio(const State& state, const History::Change& change) const {
  if (!target_.informed) return 0;
  if (!change.possible) return kImpossible;
  return change.log_pressure - state.values[kBeta] * change.exposure;
}

void TimeMoves::redraw(State& state, std::size_t which, const Stage& stage, Random& random) {
  const double notified = target_.outbreak.notified(which);
  const double time = notified - random.gamma(state.values[kShape], state.values[kRate]);
  bool accepted = false;
  if (time < notified) {
    const History::Change change = state.history.consider(which, time);
    accepted = random.accept(log_ratio(state, change));
    if (accepted) state.history.apply(change);
  }
  if (stage.warming()) {
    redraw_success_ += 0.002 * ((accepted ? 1 : 0) - redraw_success_);
  } else {
    redraws_.proposed += 1;
    redraws_.accepted += accepted ? 1 : 0;
  }
}

void TimeMoves::nudge(State& state, std::size_t which, const Stage& stage, Random& random) {
  const double before = target_.outbreak.notified(which) - state.history.infected()[which];
  // The right size changes with beta, so sizes vary.
  const double jump = walks_[which].jump(random) * random.exponential();
  const double time = state.history.infected()[which] + jump;
  const double after = target_.outbreak.notified(which) - time;
  History::Change change;
  double ratio = kImpossible;
  if (after > 0) {
    change = state.history.consider(which, time);
    ratio = log_ratio(state, change) + state.values[kRate] * (before - after);
    if (state.values[kShape] != 1) ratio += (state.values[kShape] - 1) * std::log(after / before);
  }
  if (walks_[which].accept(ratio, stage, random)) state.history.apply(change);
}

void TimeMoves::update(State& state, std::size_t which, const Stage& stage, Random& random) {
  if (random.bernoulli(std::clamp(2 * redraw_success_, 0.1, 0.9))) {
    redraw(state, which, stage, random);
  } else {
    nudge(state, which, stage, random);
  }
}

std::vector<MoveTally> TimeMoves::tallies() const {
  MoveTally nudges{"nudge_infection"};
  for (const RandomWalk& walk : walks_) {
    nudges.proposed += walk.tally("").proposed;
    nudges.accepted += walk.tally("").accepted;
  }
  return {redraws_, nudges};
}

}  // namespace epiweave::sinr
