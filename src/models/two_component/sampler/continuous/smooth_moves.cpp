// Moves on SmoothTarget.
//
// The Hamiltonian move updates all its coordinates at once, under a metric from the Fisher
// information, which undoes the strong correlations among gamma, lambda, migration and the unit
// effects. The metric depends only on warm-up and on what the move holds fixed.
//
// The slice move updates one random coefficient. It needs no metric, so it covers for that move
// where few data make the posterior far from normal.

#include "mcmc/hamiltonian.hpp"
#include "mcmc/slice.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/continuous/smooth_target.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

class HamiltonianMove : public Move {
 public:
  HamiltonianMove(const Spec& spec, bool in_turns)
      : Move("hamiltonian"),
        target_(spec),
        in_turns_(in_turns),
        sampler_(in_turns ? Hamiltonian(tuning::kShortestTrajectoryInTurns) : Hamiltonian()) {}

  void apply(Workspace& work) override {
    const std::size_t lag = target_.place(kLagDecay);
    const bool learning = information_.due(work.stage);
    const bool hold_lags =
        in_turns_ && lag < target_.size() && !learning && !work.random.bernoulli(tuning::kLagShare);
    std::vector<double> x = target_.enter(work, hold_lags);
    if (learning) information_.learn(target_.information(work, x), work.stage);
    ArrowMatrix matrix = information_.mean();
    target_.add_effect_precisions(matrix);
    if (hold_lags) matrix.diagonal(lag) += tuning::kHeldInformation;
    for (std::size_t k = 0; k < target_.shared(); ++k) {
      if (work.holding(target_.block(k))) matrix.diagonal(k) += tuning::kHeldInformation;
    }
    const ArrowMetric metric(matrix, tuning::kLeastInformation);
    const Hamiltonian::Density density = [&](auto at, auto gradient) {
      return target_.log_density(work, at, gradient);
    };
    if (LearnedInformation::settling(work.stage) && !work.spec.prior_only) {
      climb(x, density, metric);
      target_.leave(work, x);
    } else if (sampler_.step(x, density, metric, work.stage, work.random)) {
      target_.leave(work, x);
    } else {
      work.sync();
    }
  }
  std::vector<MoveTally> tallies() const override { return {sampler_.tally("hamiltonian")}; }
  void archive(Archive& archive) override { archive(information_, sampler_); }

 private:
  SmoothTarget target_;
  bool in_turns_;
  LearnedInformation information_;
  Hamiltonian sampler_;
};

class SliceMove : public Move {
 public:
  explicit SliceMove(const Spec& spec) : Move("slice"), target_(spec), slices_(target_.shared()) {}

  void apply(Workspace& work) override {
    std::vector<double> x = target_.enter(work);
    const std::size_t k = work.random.below(slices_.size());
    if (work.holding(target_.block(k))) return;
    const auto along = [&](double value) {
      x[k] = value;
      return target_.log_density(work, x, {});
    };
    x[k] = slices_[k].step(x[k], along, work.stage, work.random);
    target_.leave(work, x);
    count(work, true);
  }
  void archive(Archive& archive) override { archive(slices_); }

 private:
  SmoothTarget target_;
  std::vector<Slice> slices_;
};

}  // namespace

MovePointer hamiltonian_move(const Spec& spec, bool in_turns) {
  return SmoothTarget(spec).size() > 0 ? std::make_unique<HamiltonianMove>(spec, in_turns)
                                       : nullptr;
}

MovePointer slice_move(const Spec& spec) {
  return SmoothTarget(spec).shared() > 0 ? std::make_unique<SliceMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
