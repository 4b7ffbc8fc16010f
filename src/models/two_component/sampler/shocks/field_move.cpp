// Hamiltonian Monte Carlo (Neal 2011) on the shocks, their parameters and all of SmoothTarget at
// once. The leapfrog steps are reversible and keep volume, so one test of the energy makes it
// exact.
//
// Given the field, the counts fix a shared parameter far more tightly than the posterior does, and
// Gibbs steps would crawl. Here the field follows the parameters as they move, so a path that is k
// times as long does the work of k^2 short ones.

#include <cmath>
#include <numbers>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/continuous/smooth_target.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"
#include "models/two_component/sampler/shocks/particle.hpp"
#include "models/two_component/sampler/shocks/path_length.hpp"

namespace epiweave::two_component {
namespace {

class FieldMove : public Move {
 public:
  explicit FieldMove(const Spec& spec)
      : Move("shocks"), smooth_(spec), field_(spec), momentum_(spec.shocks->make_coefficients()) {}

  void archive(Archive& archive) override {
    archive(smooth_information_, field_information_, cell_information_, step_size_, length_);
  }

 private:
  void apply(Workspace& work) override {
    const Stage& stage = work.stage;
    const bool settling = LearnedInformation::settling(stage) && !work.spec.prior_only;
    const bool learning = smooth_information_.due(stage);
    std::vector<double> x = smooth_.enter(work);
    if (learning) smooth_information_.learn(smooth_.information(work, x), stage);
    ArrowMatrix information = smooth_information_.mean();
    smooth_.add_effect_precisions(information);
    if (settling) x = settle(work, std::move(x), information);
    if (learning) {
      work.sync();
      const double seen = work.likelihood.shock_information();
      const double weight = settling || cell_information_ == 0 ? 1 : tuning::kMetricWeight;
      if (std::isfinite(seen)) cell_information_ += weight * (seen - cell_information_);
    }
    std::vector<double> y = field_.enter(work, cell_information_);
    if (learning) field_information_.learn(field_.parameter_information(y), stage);
    if (stage.warming() && !settling) length_.learn(watched(x, y));

    // Now and then short steps, to get out of a corner that is tighter than the metric knows.
    const bool careful = work.random.bernoulli(tuning::kShortShockStepShare);
    const double time =
        settling || careful
            ? std::numbers::pi / 2
            : length_.longest() * work.random.uniform(tuning::kLeastShockPathShare, 1);
    const double steps = std::min(std::ceil(time / step_size_), tuning::kMostShockSteps);
    const double size =
        std::min(time / steps, step_size_) * (careful ? std::exp(work.random.uniform(-2, 0)) : 1);
    const double pace = settling ? 1 : tuning::kSharedShockPace;
    const bool growing = settling && stage.step < tuning::kShockGrowthSteps;
    Particle smooth(std::move(x), information, pace, work.random);
    Particle parameters(std::move(y), field_information_.mean(), growing ? 0 : pace, work.random);
    for (std::size_t k = 0; k < field_.size(); ++k) parameters.lowest[k] = field_.lowest(k);

    const double log_ratio = travel(work, smooth, parameters, static_cast<int>(steps), size);
    if (count(work, std::isfinite(log_ratio) && work.random.accept(log_ratio))) {
      smooth_.leave(work, smooth.position);
      field_.leave(work);
    } else {
      work.sync_shocks();
    }
    if (stage.warming() && !careful) tune_step(stage, log_ratio);
  }

  /// Climbs towards the mode of SmoothTarget, and returns the coordinates there. Until the field
  /// has grown, the counts say nothing true of two of them, which `information` is made to hold.
  std::vector<double> settle(Workspace& work, std::vector<double> x, ArrowMatrix& information) {
    for (const Block block : {kSteadyShare, kEdgeWeight}) {
      if (smooth_.place(block) < smooth_.size())
        information.diagonal(smooth_.place(block)) += tuning::kHeldInformation;
    }
    climb(
        x, [&](auto at, auto gradient) { return smooth_.log_density(work, at, gradient); },
        ArrowMetric(information, tuning::kLeastInformation));
    smooth_.leave(work, x);
    return smooth_.enter(work);
  }

  /// The coordinates that no other move serves, and that the length of paths is tuned for.
  std::vector<double> watched(const std::vector<double>& x, const std::vector<double>& y) const {
    std::vector<double> values;
    for (const Block block : {kSteadyShare, kOverdispersion}) {
      if (smooth_.place(block) < x.size()) values.push_back(x[smooth_.place(block)]);
    }
    for (std::size_t k = 0; k < y.size(); ++k) {
      if (!field_.national(k)) values.push_back(y[k]);
    }
    return values;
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
  double travel(Workspace& work, Particle& smooth, Particle& parameters, int steps, double size) {
    const auto evaluate = [&] {
      field_.place(work, parameters.position);
      const double sum = smooth_.log_density(work, smooth.position, smooth.force);
      const double prior = field_.differentiate(work, parameters.position, parameters.force);
      for (Particle* particle : {&smooth, &parameters}) particle->metric.whiten(particle->force);
      return sum + prior;
    };
    const auto kinetic_energy = [&] {
      double sum = smooth.kinetic_energy() + parameters.kinetic_energy();
      for (std::size_t row = 0; row < work.spec.shocks->length(); ++row)
        sum +=
            work.spec.kernels->dot(momentum_.row(row), momentum_.row(row), momentum_.stride()) / 2;
      return sum;
    };
    // These two lengths make the steps exact for a standard normal target.
    const double kick = std::tan(size / 2), drift = std::sin(size);

    draw_momentum(work);
    double log_density = evaluate();
    const double start = log_density - kinetic_energy();
    for (int step = 0; step < steps; ++step) {
      const double push = step == 0 ? kick : 2 * kick;
      advance_field(work.spec, push, drift);
      for (Particle* particle : {&smooth, &parameters}) {
        particle->kick(push);
        if (!particle->drift(drift)) return kImpossible;
      }
      log_density = evaluate();
      if (!std::isfinite(log_density)) return kImpossible;
    }
    advance_field(work.spec, kick, 0);
    for (Particle* particle : {&smooth, &parameters}) particle->kick(kick);
    return log_density - kinetic_energy() - start;
  }

  void draw_momentum(Workspace& work) {
    const ShockBasis& basis = *work.spec.shocks;
    const std::uint64_t seed = work.random();
    basis.for_each_batch([&](std::size_t first, std::size_t last) {
      Random random(seed, first);
      std::vector<double> values(work.spec.units);
      for (std::size_t row = first; row < last; ++row) {
        if (basis.cosines.frequencies[row] == 0) continue;
        for (double& value : values) value = random.normal();
        momentum_.write(row, values);
      }
    });
  }

  void advance_field(const Spec& spec, double kick, double drift) {
    spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
      const auto add = [&](Grid& to, double scale, const Grid& from) {
        const std::array<ConstRow, 2> rows{to.row(first), from.row(first)};
        const std::array weights{1.0, scale};
        spec.kernels->combine(rows, weights.data(), (last - first) * to.stride(), to.row(first));
      };
      add(momentum_, kick, field_.force);
      if (drift > 0) add(field_.standardised, drift, momentum_);
    });
  }

  SmoothTarget smooth_;
  FieldTarget field_;
  Grid momentum_;
  LearnedInformation smooth_information_, field_information_;
  PathLength length_;
  double cell_information_ = 0;
  double step_size_ = tuning::kFirstShockStep;
};

}  // namespace

MovePointer field_move(const Spec& spec) {
  return spec.shocks ? std::make_unique<FieldMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
