#include "models/sinr/joint_moves.hpp"

#include <numeric>

namespace epiweave::sinr {

JointMoves::JointMoves(const Target& target, const State& state)
    : target_(target),
      shifts_(kVersions, RandomWalk(0.05 / state.values[kRate])),
      stretches_(kVersions, RandomWalk(0.1)),
      next_(state) {}

std::span<double> JointMoves::begin(const State& state, std::size_t version) {
  constexpr std::array<std::size_t, kVersions> kHeldPerHundred{0, 3, 12};
  next_ = state;
  infected_ = state.history.infected();
  log_jacobian_ = 0;
  return std::span(infected_).subspan((infected_.size() * kHeldPerHundred.at(version) + 99) / 100);
}

void JointMoves::scale(Parameter parameter, double log_factor) {
  if (!target_.parameters.is_free(parameter)) return;
  next_.values[parameter] *= std::exp(log_factor);
  log_jacobian_ += log_factor;
}

void JointMoves::hold_rate_times_delay(const State& state) {
  double before = 0;
  double after = 0;
  for (std::size_t which = 0; which < infected_.size(); ++which) {
    before += target_.outbreak.notified(which) - state.history.infected()[which];
    after += target_.outbreak.notified(which) - infected_[which];
  }
  scale(kRate, std::log(before / after));
}

void JointMoves::decide(State& state, RandomWalk& walk, const Stage& stage, Random& random) {
  bool possible = true;
  for (std::size_t which = 0; which < infected_.size() && possible; ++which) {
    possible =
        std::isfinite(infected_[which]) && infected_[which] < target_.outbreak.notified(which);
  }
  double log_ratio = kImpossible;
  if (possible) {
    next_.history.assign(infected_);
    const double exposures = state.history.exposure() / next_.history.exposure();
    if (target_.informed && std::isnormal(exposures)) scale(kBeta, std::log(exposures));
    log_ratio = target_.log_density(next_) - target_.log_density(state) + log_jacobian_;
  }
  if (walk.accept(log_ratio, stage, random)) std::swap(state, next_);
}

void JointMoves::noncentred(State& state, double share, const Stage& stage, Random& random) {
  begin(state);
  const double step = noncentred_.jump(random);
  const double factor = std::exp(-step);
  scale(kRate, step);
  for (std::size_t which = 0; which < infected_.size(); ++which) {
    if (!random.bernoulli(share)) continue;
    const double notified = target_.outbreak.notified(which);
    infected_[which] = notified - (notified - infected_[which]) * factor;
    log_jacobian_ -= step;
  }
  decide(state, noncentred_, stage, random);
}

void JointMoves::shift(State& state, std::size_t version, const Stage& stage, Random& random) {
  const double step = shifts_[version].jump(random);
  for (double& time : begin(state, version)) time += step;
  hold_rate_times_delay(state);
  decide(state, shifts_[version], stage, random);
}

void JointMoves::stretch(State& state, std::size_t version, const Stage& stage, Random& random) {
  const std::span<double> moved = begin(state, version);
  if (moved.size() < 2) return;
  const auto count = static_cast<double>(moved.size());
  const double centre = std::accumulate(moved.begin(), moved.end(), 0.) / count;
  const double step = stretches_[version].jump(random);
  const double factor = std::exp(step);
  for (double& time : moved) time = centre + (time - centre) * factor;
  log_jacobian_ += (count - 1) * step;
  decide(state, stretches_[version], stage, random);
}

void JointMoves::reshape(State& state, const Stage& stage, Random& random) {
  begin(state);
  const DelayTotals delays = target_.delays(state.history);
  const double centre = delays.log_sum / delays.count;
  const double step = reshape_.jump(random);
  const double factor = std::exp(step);
  for (std::size_t which = 0; which < infected_.size(); ++which) {
    const double notified = target_.outbreak.notified(which);
    const double log_delay = std::log(notified - infected_[which]);
    infected_[which] = notified - std::exp(centre + (log_delay - centre) * factor);
  }
  // The product of the delays is unchanged, so the Jacobian is that of their logs.
  log_jacobian_ += (delays.count - 1) * step;
  scale(kShape, -2 * step);
  scale(kRate, -2 * step);
  hold_rate_times_delay(state);
  decide(state, reshape_, stage, random);
}

std::vector<MoveTally> JointMoves::tallies() const {
  std::vector<MoveTally> all{noncentred_.tally("noncentred"), reshape_.tally("reshape")};
  for (std::size_t version = 0; version < kVersions; ++version) {
    all.push_back(shifts_[version].tally("shift_" + std::to_string(version)));
    all.push_back(stretches_[version].tally("stretch_" + std::to_string(version)));
  }
  return all;
}

}  // namespace epiweave::sinr
