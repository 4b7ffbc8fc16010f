// Hamiltonian Monte Carlo on the shocks, their parameters and all of SmoothTarget at once.
//
// Given the field, the counts fix a shared parameter far more tightly than the posterior does. Here
// the field follows the parameters as they move. Even so a path takes them only a fraction of their
// sd, since the field's squares hold them as well, and only a new momentum changes those. So paths
// are short and many.

#include <cmath>
#include <numbers>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"
#include "models/two_component/sampler/shocks/joint_path.hpp"

namespace epiweave::two_component {
namespace {

/// A running mean of the parameters to which the coordinates are fitted.
struct UsualShocks {
  FieldParameters field{};
  UsualValues smooth;

  void learn(const Parameters& seen, double weight) {
    for (std::size_t k = 0; k < field.size(); ++k)
      field[k] = std::lerp(field[k], seen.scalar(field_block(k)), weight);
    smooth.learn(seen, weight);
  }
  void archive(Archive& archive) {
    for (double& value : field) archive(value);
    archive(smooth);
  }
};

class FieldMove : public Move {
 public:
  FieldMove(const Spec& spec, double least_stiffness)
      : Move("shocks"),
        field_(spec),
        target_(spec, field_),
        field_metric_(spec),
        path_(spec, target_, &field_metric_),
        least_stiffness_(least_stiffness) {}

  void archive(Archive& archive) override {
    archive(information_, field_.information, path_, field_metric_, next_field_metric_, usual_,
            field_.bends, field_.rounding);
  }
  int tuning_version() const override { return 10; }
  bool extend_tuning(const Workspace& /*work*/) override {
    field_metric_.fit_rows();
    return true;
  }

 private:
  void apply(Workspace& work) override {
    const Stage& stage = work.stage;
    const bool settling = LearnedInformation::settling(stage) && !work.spec.prior_only;
    const bool learning = information_.due(stage, tuning::kShockMetricGapDivisor);
    // One position alone may lie by a bound, and an axis that is fitted to it would keep it there.
    const double weight = settling || information_.mean().size() == 0 ? 1 : tuning::kMetricWeight;
    if (learning) usual_.learn(work.state.parameters, weight);
    field_.set_axes(usual_.field);
    target_.set_ramps(usual_.smooth);
    if (settling && learning) settle(work);
    if (learning) {
      const double seen = work.likelihood.shock_information();
      if (std::isfinite(seen)) field_.information += weight * (seen - field_.information);
    }
    // The information that is learned after them must outweigh what was learned before.
    if (learning && !settling && 2 * stage.step < stage.warmup) field_.learn_bends(usual_.field);
    if (stage.warming() && !settling && !work.young_field() && stage.step >= next_field_metric_) {
      field_metric_.learn(work, field_.information, least_stiffness_);
      next_field_metric_ = tuning::kFieldMetricGapFactor * (stage.step + 1);
    }
    const std::vector<double> x = target_.enter(work);
    if (learning) information_.learn(target_.information(work, x), stage);
    if (learning && !settling && work.spec.shocks->can_round()) {
      field_.rounding = true;
      field_.rounding = path_.rough_error(work, x) < tuning::kMostRoughError;
    }

    const double time =
        settling ? std::numbers::pi / 2
                 : work.random.uniform(tuning::kShortestShockPath, tuning::kLongestShockPath);
    count(work, path_.step(work, x, metric(work, settling), settling ? 1 : tuning::kSharedShockPace,
                           time));
  }

  /// Climbs towards the mode of SmoothTarget.
  void settle(Workspace& work) {
    SmoothTarget& smooth = target_.smooth;
    std::vector<double> x = smooth.enter(work);
    ArrowMatrix information = smooth.information(work, x);
    smooth.add_effect_precisions(information);
    smooth.add_holds(work, information);
    climb(
        x, [&](auto at, auto gradient) { return smooth.log_density(work, at, gradient); },
        ArrowMetric(information, tuning::kLeastInformation));
    smooth.leave(work, x);
  }

  ArrowMatrix metric(const Workspace& work, bool settling) const {
    ArrowMatrix matrix = target_.metric(information_.mean());
    const std::size_t first = target_.smooth.shared();
    for (std::size_t k = 0; k < field_.size(); ++k) {
      double& diagonal = matrix.diagonal(first + k);
      // Parameters that can stand in for each other do so along curves, which long steps would
      // leave.
      diagonal *= settling ? 2 : 1 + tuning::kShockMetricRidge;
      diagonal +=
          field_.spread(k) ? tuning::kLeastSpreadInformation : tuning::kLeastShockInformation;
      // The national ones have a move of their own, which takes them where each time informs them.
      if (field_.national(k) && field_.information > 0)
        diagonal += static_cast<double>(work.spec.shocks->length()) / 2;
      if (settling && (work.stage.step < tuning::kShockGrowthSteps || k + 1 == field_.size()))
        diagonal += tuning::kHeldInformation;
      // Long waves grow first. Free at once, both persistences would rise to suit them, and could
      // stay in a lesser mode with one time scale too few.
      if (field_.persistence(k) && work.young_field()) diagonal += tuning::kHeldInformation;
    }
    target_.smooth.add_holds(work, matrix);
    return matrix;
  }

  FieldTarget field_;
  JointTarget target_;
  FieldMetric field_metric_;
  JointPath path_;
  double least_stiffness_;
  std::size_t next_field_metric_ = 0;
  LearnedInformation information_;
  UsualShocks usual_;
};

}  // namespace

MovePointer field_move(const Spec& spec, double least_stiffness) {
  return spec.shocks ? std::make_unique<FieldMove>(spec, least_stiffness) : nullptr;
}

}  // namespace epiweave::two_component
