#pragma once

#include "models/sinr/joint_moves.hpp"
#include "models/sinr/parameter_moves.hpp"
#include "models/sinr/time_moves.hpp"

namespace epiweave::sinr {

class Posterior;

/// A step updates every infection time, in up to four rounds that each end with the other moves.
class SinrChain : public Chain {
 public:
  SinrChain(const Posterior& posterior, Random random);

  void step(const Stage& stage) override;
  Draw draw() const override;
  std::vector<MoveTally> tallies() const override;
  void archive(Archive& archive) override { archive(random_, state_, times_, parameters_, joint_); }

 private:
  const Posterior& posterior_;
  Random random_;
  State state_;
  TimeMoves times_;
  ParameterMoves parameters_;
  JointMoves joint_;
};

}  // namespace epiweave::sinr
