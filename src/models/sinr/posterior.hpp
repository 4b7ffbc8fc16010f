#pragma once

#include "models/common/posterior_summary.hpp"
#include "models/sinr/state.hpp"

namespace epiweave::sinr {

class Posterior : public Model {
 public:
  Posterior(const Settings& settings, Houses houses);

  const Layout& layout() const override { return layout_; }
  RunLength default_length() const override;
  std::unique_ptr<Chain> start(Random random) const override;
  NamedValues scored(const Draw& draw) const override { return scores(from_draw(draw)); }
  Tree derive(const DrawSource& draws, Random random) const override;

  const Target& target() const { return target_; }
  double noncentred_share() const { return noncentred_share_; }
  Draw to_draw(const State& state) const;
  /// The free parameters, the time of the first infection, and the log likelihood.
  NamedValues scores(const State& state) const;

 private:
  State from_draw(const Draw& draw) const;
  void add_cases(const std::vector<Draw>& sample, PosteriorSummary& summary) const;
  void add_replicates(const DrawSource& draws, PosteriorSummary& summary, Random& random) const;

  Houses houses_;
  Kernel kernel_;
  Target target_;
  double noncentred_share_;
  Layout layout_;
};

}  // namespace epiweave::sinr
