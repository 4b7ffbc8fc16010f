// Hamiltonian Monte Carlo on all of SmoothTarget at once, under a metric from the Fisher
// information, which undoes the strong correlations among gamma, lambda, migration and the unit
// effects. The metric depends only on warm-up and on what the move holds fixed.

#include <cmath>
#include <map>

#include "mcmc/hamiltonian.hpp"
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
    // A regression's information is cheap, and its overdispersion may start many steps away.
    constexpr int kRegressionClimbs = 3;
    const bool climbing = LearnedInformation::settling(work.stage) && !work.spec.prior_only;
    for (int k = 0; k < (climbing && work.spec.history ? kRegressionClimbs : 1); ++k) {
      const double before = climbing ? work.log_posterior() : 0;
      advance(work, climbing);
      if (climbing && work.log_posterior() < before + 1) break;
    }
  }
  std::vector<MoveTally> tallies() const override { return {sampler_.tally("hamiltonian")}; }
  void archive(Archive& archive) override {
    archive(information_, sampler_);
    if (archive.restoring()) metrics_.clear();
  }
  /// More rows bring more time effects.
  bool extend_tuning(const Workspace& /*work*/) override {
    if (information_.mean().size() != target_.size()) information_ = {};
    return true;
  }

 private:
  void advance(Workspace& work, bool climbing) {
    const std::size_t lag = target_.place(kLagDecay);
    const bool learning = climbing || information_.due(work.stage);
    const bool hold_lags =
        in_turns_ && lag < target_.size() && !learning && !work.random.bernoulli(tuning::kLagShare);
    std::vector<double> x = target_.enter(work, hold_lags);
    if (learning) information_.learn(target_.information(work, x), work.stage);
    if (learning || !work.spec.history) metrics_.clear();
    const ArrowMetric& metric =
        work.spec.history ? regression_metric(work) : fresh_metric(work, hold_lags);
    const Hamiltonian::Density density = [&](auto at, auto gradient) {
      return target_.log_density(work, at, gradient);
    };
    if (climbing) {
      climb(x, density, metric);
      target_.leave(work, x);
    } else if (sampler_.step(x, density, metric, work.stage, work.random)) {
      target_.leave(work, x);
    } else {
      work.sync();
    }
  }

  const ArrowMetric& fresh_metric(const Workspace& work, bool hold_lags) {
    ArrowMatrix matrix = information_.mean();
    target_.add_effect_precisions(matrix);
    if (hold_lags) matrix.diagonal(target_.place(kLagDecay)) += tuning::kHeldInformation;
    target_.add_holds(work, matrix);
    return metrics_.try_emplace(0, matrix, tuning::kLeastInformation).first->second;
  }

  /// With over a hundred coefficients, a factor costs as much as a path. So time_sd is rounded, and
  /// the factors are kept; which of them are at hand changes no draw.
  const ArrowMetric& regression_metric(const Workspace& work) {
    constexpr double kLogSpacing = 0.1;
    constexpr std::size_t kMostKept = 16;
    const double key = std::round(std::log(work.state.parameters.scalar(kTimeSd, 1)) / kLogSpacing);
    if (const auto kept = metrics_.find(key); kept != metrics_.end()) return kept->second;
    if (metrics_.size() == kMostKept) metrics_.clear();
    ArrowMatrix matrix = information_.mean();
    for (std::size_t row = matrix.shared; row < matrix.size(); ++row)
      matrix.diagonal(row) += std::exp(-2 * kLogSpacing * key);
    return metrics_.try_emplace(key, matrix, tuning::kLeastInformation).first->second;
  }

  SmoothTarget target_;
  bool in_turns_;
  LearnedInformation information_;
  Hamiltonian sampler_;
  std::map<double, ArrowMetric> metrics_;
};

}  // namespace

MovePointer hamiltonian_move(const Spec& spec, bool in_turns) {
  return SmoothTarget(spec).size() > 0 ? std::make_unique<HamiltonianMove>(spec, in_turns)
                                       : nullptr;
}

}  // namespace epiweave::two_component
