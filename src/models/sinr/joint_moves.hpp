#pragma once

#include "mcmc/random_walk.hpp"
#include "models/sinr/state.hpp"

namespace epiweave::sinr {

/// Moves of many infection times together with the parameters, along the ridges that updates of
/// one thing at a time follow slowly.
///
/// Each draws a symmetric step and applies a map that the opposite step undoes, so the ratio is
/// that of the densities times the map's Jacobian. Each also rescales beta to keep beta * exposure
/// as it was. On the scale of log(beta) that is a shear, whose Jacobian is 1.
class JointMoves {
 public:
  /// The first-notified cases block a shift or a stretch, since their infections would pass their
  /// notifications. So those moves come in versions, which leave more and more of them alone.
  static constexpr std::size_t kVersions = 3;

  JointMoves(const Target& target, const State& state);

  /// Partial non-centring. Each case joins the non-centred group with probability `share`. The
  /// rate moves with rate * delay held for that group, and the delay held for the rest.
  void noncentred(State& state, double share, const Stage& stage, Random& random);
  /// Moves infections by the same time, and rescales the rate to suit.
  void shift(State& state, std::size_t version, const Stage& stage, Random& random);
  /// Spreads infections about their mean time, which makes the outbreak slower or faster.
  void stretch(State& state, std::size_t version, const Stage& stage, Random& random);
  /// Spreads the logs of the delays about their mean, and changes a free shape to suit.
  void reshape(State& state, const Stage& stage, Random& random);

  std::vector<MoveTally> tallies() const;
  void archive(Archive& archive) { archive(noncentred_, reshape_, shifts_, stretches_); }

 private:
  /// Starts a proposal, and returns the times that this version may move.
  std::span<double> begin(const State& state, std::size_t version = 0);
  /// Scales a parameter of the proposal, if it is free, and counts the Jacobian.
  void scale(Parameter parameter, double log_factor);
  void hold_rate_times_delay(const State& state);
  void decide(State& state, RandomWalk& walk, const Stage& stage, Random& random);

  const Target& target_;
  RandomWalk noncentred_{0.1}, reshape_{0.05};
  std::vector<RandomWalk> shifts_, stretches_;

  // The proposal.
  State next_;
  std::vector<double> infected_;
  double log_jacobian_ = 0;
};

}  // namespace epiweave::sinr
