#pragma once

#include "models/model.hpp"
#include "models/two_component/move.hpp"
#include "models/two_component/record.hpp"

namespace epiweave::two_component {

/// A start that differs between chains in every parameter, most of all along the ridge of
/// migration against edges, yet is on the scale of the data.
State dispersed_state(const Spec& spec, Random& random);

class TwoComponentChain : public Chain {
 public:
  TwoComponentChain(const Spec& spec, State start, Moves moves, Random random)
      : work_(spec, std::move(start), random), recorder_(spec), moves_(std::move(moves)) {}

  void step(const Stage& stage) override;
  Draw draw() const override;
  std::vector<MoveTally> tallies() const override;
  void archive(Archive& archive) override;

  const State& state() const { return work_.state; }

 private:
  Workspace work_;
  Recorder recorder_;
  Moves moves_;
};

}  // namespace epiweave::two_component
