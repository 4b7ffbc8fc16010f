#pragma once

#include "models/model.hpp"
#include "models/two_component/model/record.hpp"
#include "models/two_component/sampler/checkpoint.hpp"

namespace epiweave::two_component {

/// A start that differs between chains in every parameter, most of all along the ridge of
/// migration against edges, yet is on the scale of the data.
State dispersed_state(const Spec& spec, Random& random);

class TwoComponentChain : public Chain {
 public:
  /// It samples the prior times the likelihood to `power`.
  TwoComponentChain(const Spec& spec, State start, MovePointer moves, Random random,
                    double power = 1);

  void step(const Stage& stage) override;
  bool retune(const Stage& stage) override;
  Draw draw() const override;
  std::vector<MoveTally> tallies() const override;
  void keep_no_record() override { recording_ = false; }
  SamplerReport report() const override;
  void archive(Archive& archive) override;

  Checkpoint checkpoint() { return {work_, *moves_, plan_, retuning_, inherited_}; }
  const State& state() const { return work_.state; }
  Workspace& workspace() { return work_; }

 private:
  void advance(const Stage& stage, bool anneal);

  SamplerPlan plan_;
  Workspace work_;
  Recorder recorder_;
  MovePointer moves_;
  Retuning retuning_;
  Inherited inherited_;
  bool recording_ = true;
};

}  // namespace epiweave::two_component
