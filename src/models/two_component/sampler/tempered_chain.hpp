#pragma once

// Replica exchange (Geyer 1991), for a posterior with separate modes. Beside the chain that is
// reported, others run on ever lower powers of the likelihood, where modes merge. After each step,
// alternate neighbours on this ladder propose to trade states; the log acceptance ratio is the
// difference of their powers times that of their log-likelihoods.

#include "models/two_component/sampler/chain.hpp"

namespace epiweave::two_component {

class TemperedChain : public Chain {
 public:
  TemperedChain(const Spec& spec, Random random);

  void step(const Stage& stage) override;
  Draw draw() const override { return rungs_.front()->draw(); }
  std::vector<MoveTally> tallies() const override;
  void archive(Archive& archive) override;

 private:
  Random random_;
  std::vector<std::unique_ptr<TwoComponentChain>> rungs_;
  std::vector<MoveTally> exchanges_;
};

}  // namespace epiweave::two_component
