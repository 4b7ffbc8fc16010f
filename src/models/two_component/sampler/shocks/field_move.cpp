// Hamiltonian Monte Carlo (Neal 2011) on the shocks, their parameters and all of SmoothTarget at
// once. The steps are reversible and keep volume, so one test of the energy makes it exact.
//
// Given the field, the counts fix a shared parameter far more tightly than the posterior does. Here
// the field follows the parameters as they move. Even so a path takes them only a fraction of their
// sd, since the field's squares hold them as well, and only a new momentum changes those. So paths
// are short and many.
//
// The integrator is of fourth order (Chin 1997), since a second-order one's error, summed over so
// many cells, would keep steps short. Its middle kick takes the force a little way along the
// acceleration, in place of the force's gradient (Yin and Mawhinney 2011). That still depends on
// the position alone.

#include <cmath>
#include <numbers>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/shocks/field_metric.hpp"
#include "models/two_component/sampler/shocks/joint_target.hpp"
#include "models/two_component/sampler/shocks/particle.hpp"

namespace epiweave::two_component {
namespace {

class FieldMove : public Move {
 public:
  FieldMove(const Spec& spec, double least_stiffness)
      : Move("shocks"),
        target_(spec),
        field_metric_(spec),
        least_stiffness_(least_stiffness),
        velocity_(spec.shocks->make_coefficients()),
        spare_(spec.shocks->make_coefficients()) {}

  void archive(Archive& archive) override {
    archive(information_, cell_information_, step_size_, field_metric_, next_field_metric_, usual_,
            target_.field.bends);
  }
  int tuning_version() const override { return 4; }
  bool extend_tuning(const Workspace& /*work*/) override {
    field_metric_.fit_rows();
    return true;
  }

 private:
  void apply(Workspace& work) override {
    const Stage& stage = work.stage;
    const bool settling = LearnedInformation::settling(stage) && !work.spec.prior_only;
    const bool learning = information_.due(stage);
    const double weight = settling || cell_information_ == 0 ? 1 : tuning::kMetricWeight;
    if (learning) usual_.learn(work.state.parameters, weight);
    target_.set_axes(usual_);
    if (settling && learning) settle(work);
    if (learning) {
      const double seen = work.likelihood.shock_information();
      if (std::isfinite(seen)) cell_information_ += weight * (seen - cell_information_);
    }
    // The information that is learned after them must outweigh what was learned before.
    if (learning && !settling && 2 * stage.step < stage.warmup)
      target_.field.learn_bends(usual_.field, cell_information_);
    if (stage.warming() && !settling && !young(work) && stage.step >= next_field_metric_) {
      field_metric_.learn(work, cell_information_, least_stiffness_);
      next_field_metric_ = tuning::kFieldMetricGapFactor * (stage.step + 1);
    }
    const std::vector<double> x = target_.enter(work, cell_information_);
    if (learning) information_.learn(target_.information(work, x), stage);

    // Now and then short steps, to get out of a corner that is tighter than the metric knows.
    const bool careful = work.random.bernoulli(tuning::kShortShockStepShare);
    const double time = settling || careful ? std::numbers::pi / 2
                                            : work.random.uniform(tuning::kShortestShockPath,
                                                                  tuning::kLongestShockPath);
    const double steps = std::clamp(std::round(time / step_size_), 1.0, tuning::kMostShockSteps);
    const double size =
        step_size_ * (careful ? std::exp(work.random.uniform(-2, 0))
                              : work.random.uniform(tuning::kLeastShockStepShare, 1));
    Particle particle(x, metric(work, settling), settling ? 1 : tuning::kSharedShockPace,
                      work.random);
    for (std::size_t k = 0; k < target_.shared(); ++k) particle.lowest[k] = target_.lowest(k);

    const double log_ratio = travel(work, particle, static_cast<int>(steps), size);
    if (count(work, std::isfinite(log_ratio) && work.random.accept(log_ratio))) {
      target_.leave(work, particle.position);
    } else {
      work.sync_shocks();
    }
    if (stage.warming() && !careful) tune_step(stage, log_ratio);
  }

  static bool young(const Workspace& work) {
    return !work.spec.prior_only &&
           work.stage.step < std::min(work.stage.warmup / 3, tuning::kYoungFieldSteps);
  }

  /// While the field is young, the counts say nothing true of these. This holds them.
  void hold_shares(ArrowMatrix& information) const {
    for (const Block block : {kSteadyShare, kShockPower, kEdgeWeight, kOverdispersion}) {
      if (const std::size_t k = target_.smooth.place(block); k < target_.smooth.size())
        information.diagonal(k) += tuning::kHeldInformation;
    }
  }

  /// Climbs towards the mode of SmoothTarget.
  void settle(Workspace& work) {
    SmoothTarget& smooth = target_.smooth;
    std::vector<double> x = smooth.enter(work);
    ArrowMatrix information = smooth.information(work, x);
    smooth.add_effect_precisions(information);
    hold_shares(information);
    climb(
        x, [&](auto at, auto gradient) { return smooth.log_density(work, at, gradient); },
        ArrowMetric(information, tuning::kLeastInformation));
    smooth.leave(work, x);
  }

  ArrowMatrix metric(const Workspace& work, bool settling) const {
    ArrowMatrix matrix = information_.mean();
    target_.smooth.add_effect_precisions(matrix);
    const std::size_t first = target_.smooth.shared();
    // Observed information can have either sign.
    for (std::size_t k = 0; k < target_.shared(); ++k)
      matrix.diagonal(k) = std::abs(matrix.diagonal(k)) + 1;
    const FieldTarget& field = target_.field;
    for (std::size_t k = 0; k < field.size(); ++k) {
      double& diagonal = matrix.diagonal(first + k);
      // Parameters that can stand in for each other do so along curves, which long steps would
      // leave.
      diagonal *= settling ? 2 : 1 + tuning::kShockMetricRidge;
      diagonal +=
          field.spread(k) ? tuning::kLeastSpreadInformation : tuning::kLeastShockInformation;
      // The national ones have a move of their own, which takes them where each time informs them.
      if (field.national(k) && cell_information_ > 0)
        diagonal += static_cast<double>(work.spec.shocks->length()) / 2;
      if (settling && (work.stage.step < tuning::kShockGrowthSteps || k + 1 == field.size()))
        diagonal += tuning::kHeldInformation;
    }
    if (young(work)) hold_shares(matrix);
    return matrix;
  }

  void tune_step(const Stage& stage, double log_ratio) {
    // In equilibrium this has the mean of the acceptance probability, and less noise.
    const double chance = std::isfinite(log_ratio) ? 2 / (1 + std::exp(std::abs(log_ratio))) : 0;
    const double left = 1 - static_cast<double>(stage.step) / static_cast<double>(stage.warmup);
    const double rate = tuning::kLastShockStepRate + tuning::kFirstShockStepRate * left * left;
    step_size_ = std::clamp(step_size_ * std::exp(rate * (chance - tuning::kShockAcceptance)),
                            tuning::kShortestShockStep, tuning::kLongestShockStep);
  }

  /// Returns the log acceptance ratio of the path's end.
  double travel(Workspace& work, Particle& particle, int steps, double size) {
    const Spec& spec = work.spec;
    Grid &standardised = target_.field.standardised, &acceleration = target_.field.force;
    const auto evaluate = [&](const std::vector<double>& at) {
      const double log_density = target_.log_density(work, at, particle.force);
      particle.metric.whiten(particle.force);
      field_metric_.accelerate(acceleration);
      return log_density;
    };
    const auto advance = [&](double kick, double drift) {
      advance_field(spec, kick, drift);
      particle.kick(kick);
      return particle.drift(drift);
    };
    const auto kinetic_energy = [&] {
      return particle.kinetic_energy() + field_metric_.kinetic_energy(velocity_);
    };
    field_metric_.draw_velocity(work.random, velocity_);
    double log_density = evaluate(particle.position);
    const double start = log_density - kinetic_energy(), offset = size * size / 24;
    for (int step = 0; step < steps; ++step) {
      if (!advance(size / (step == 0 ? 6 : 3), size / 2) ||
          !std::isfinite(evaluate(particle.position)))
        return kImpossible;
      spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
        add_rows(spec, {first, last}, spare_, standardised, offset, acceleration);
      });
      std::swap(standardised, spare_);
      const bool finite = std::isfinite(evaluate(particle.displaced(offset)));
      std::swap(standardised, spare_);
      if (!finite || !advance(2 * size / 3, size / 2)) return kImpossible;
      log_density = evaluate(particle.position);
      if (!std::isfinite(log_density)) return kImpossible;
    }
    advance(size / 6, 0);
    return log_density - kinetic_energy() - start;
  }

  /// out = base + scale * more, in these rows.
  static void add_rows(const Spec& spec, std::pair<std::size_t, std::size_t> batch, Grid& out,
                       const Grid& base, double scale, const Grid& more) {
    const auto [first, last] = batch;
    const std::array<ConstRow, 2> rows{base.row(first), more.row(first)};
    const std::array weights{1.0, scale};
    spec.kernels->combine(rows, weights.data(), (last - first) * out.stride(), out.row(first));
  }

  void advance_field(const Spec& spec, double kick, double drift) {
    Grid& standardised = target_.field.standardised;
    spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
      add_rows(spec, {first, last}, velocity_, velocity_, kick, target_.field.force);
      if (drift > 0) add_rows(spec, {first, last}, standardised, standardised, drift, velocity_);
    });
  }

  JointTarget target_;
  FieldMetric field_metric_;
  double least_stiffness_;
  std::size_t next_field_metric_ = 0;
  Grid velocity_, spare_;
  LearnedInformation information_;
  UsualShocks usual_;
  double cell_information_ = 0;
  double step_size_ = tuning::kFirstShockStep;
};

}  // namespace

MovePointer field_move(const Spec& spec, double least_stiffness) {
  return spec.shocks ? std::make_unique<FieldMove>(spec, least_stiffness) : nullptr;
}

}  // namespace epiweave::two_component
