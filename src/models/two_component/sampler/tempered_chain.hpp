#pragma once

// Replica exchange (Geyer 1991), for a posterior with separate modes. Beside the chain that is
// reported, others run on ever lower powers of the likelihood, where modes merge. After each step,
// alternate neighbours in this sequence propose to trade states; the log acceptance ratio is the
// difference of their powers times that of their log-likelihoods.

#include "models/two_component/sampler/chain.hpp"

namespace epiweave::two_component {

class TemperedChain : public Chain {
 public:
  TemperedChain(const Spec& spec, Random random);

  void step(const Stage& stage) override;
  bool retune(const Stage& stage) override;
  Draw draw() const override { return replicas_.front()->draw(); }
  std::vector<MoveTally> tallies() const override;
  void keep_no_record() override { replicas_.front()->keep_no_record(); }
  SamplerReport report() const override;
  void archive(Archive& archive) override;
  /// See Checkpoint::inherit.
  void inherit(Archive& archive, const Predecessor& before);
  /// Reads what `archive` saves ahead of the replicas' checkpoints, of which the coldest is first.
  static void skip_to_replicas(Archive& archive);

 private:
  Random random_;
  std::vector<std::unique_ptr<TwoComponentChain>> replicas_;
  std::vector<MoveTally> exchanges_;
};

}  // namespace epiweave::two_component
