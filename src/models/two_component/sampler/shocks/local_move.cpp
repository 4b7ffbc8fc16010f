// Hamiltonian Monte Carlo on LocalShocks, `local_sd` and all of SmoothTarget.
//
// Overdispersion, `local_sd` and the steady share explain the same scatter, and move along their
// ridge only as fast as the local shocks are renewed. Edges wait for that too. Given the rest of
// the field, a gradient needs no change of basis, so these paths renew them at a fraction of the
// cost.

#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/shocks/joint_path.hpp"
#include "models/two_component/sampler/shocks/local_target.hpp"

namespace epiweave::two_component {
namespace {

class LocalMove : public Move {
 public:
  LocalMove(const Spec& spec, bool rare)
      : Move("local_shocks"),
        local_(spec, rare),
        target_(spec, local_),
        path_(spec, target_),
        rare_(rare) {}

  void archive(Archive& archive) override {
    archive(local_, information_, path_, usual_, last_observed_, last_adopted_, usual_variance_);
  }

 private:
  void apply(Workspace& work) override {
    if (work.local_shocks == nullptr || work.young_field() || !pays(work)) return;
    const Stage& stage = work.stage;
    const bool learning = information_.due(stage, tuning::kShockMetricGapDivisor);
    if (!local_.ready() || update_due(stage, last_observed_, tuning::kCellGapDivisor)) {
      local_.observe(work);
      last_observed_ = stage.step;
      if (!local_.ready() || update_due(stage, last_adopted_, tuning::kCellWindowDivisor)) {
        local_.adopt();
        last_adopted_ = stage.step;
      }
    }
    if (!stage.warming()) local_.forget();
    if (learning) usual_.learn(work.state.parameters, tuning::kMetricWeight);
    target_.set_ramps(usual_);
    const std::vector<double> x = target_.enter(work);
    if (learning) information_.learn(target_.information(work, x), stage);
    ArrowMatrix metric = target_.metric(information_.mean());
    const std::size_t centring = target_.shared() - 1;
    for (std::size_t k = target_.smooth.shared(); k < centring; ++k)
      metric.diagonal(k) += tuning::kLeastSpreadInformation;
    metric.diagonal(centring) += tuning::kLeastShockInformation;
    const double time = work.random.uniform(tuning::kShortestLocalPath, tuning::kLongestLocalPath);
    count(work, path_.step(work, x, metric, tuning::kLocalPace, time));
  }

  bool pays(const Workspace& work) {
    if (!rare_) return true;
    const auto [step, warmup] = std::pair{work.stage.step, work.stage.warmup};
    if (usual_variance_ == 0 ||
        static_cast<double>(step) < tuning::kRareChoiceShare * static_cast<double>(warmup)) {
      usual_variance_ = std::lerp(
          usual_variance_, work.local_shocks->variance(work.state.parameters.scalar(kLocalSd)),
          usual_variance_ == 0 ? 1 : tuning::kRareVarianceWeight);
    }
    return usual_variance_ > tuning::kLeastRareVariance;
  }

  LocalTarget local_;
  JointTarget target_;
  JointPath path_;
  bool rare_;
  double usual_variance_ = 0;  ///< Of the local shocks.
  LearnedInformation information_;
  UsualValues usual_;
  std::size_t last_observed_ = 0, last_adopted_ = 0;
};

}  // namespace

MovePointer local_move(const Spec& spec, bool rare) {
  return LocalShocks::has_local_term(spec) ? std::make_unique<LocalMove>(spec, rare) : nullptr;
}

}  // namespace epiweave::two_component
