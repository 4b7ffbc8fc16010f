// Hamiltonian Monte Carlo (Neal 2011) on the shocks, their parameters and all of SmoothTarget at
// once. The leapfrog steps are reversible and keep volume, so one test of the energy makes it
// exact.
//
// Given the field, the counts fix a shared parameter far more tightly than the posterior does, and
// Gibbs steps would crawl. Here the field follows the parameters as they move. Its many coordinates
// need short steps, which the few shared ones do not, so those get longer steps: a lighter mass.

#include <cmath>
#include <numbers>
#include <numeric>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/continuous/smooth_target.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"

namespace epiweave::two_component {
namespace {

double env(const char* name, double usual) {
  const char* v = getenv(name);
  return v ? atof(v) : usual;
}

/// Coordinates that move under a metric of their own. Momentum and force are whitened.
struct Particle {
  Particle(std::vector<double> start, const ArrowMatrix& information, Random& random)
      : position(std::move(start)),
        momentum(position.size()),
        force(position.size()),
        lowest(position.size(), -kNoLimit),
        metric(information, tuning::kLeastInformation) {
    for (double& p : momentum) p = random.normal();
  }

  double kinetic_energy() const {
    return std::inner_product(momentum.begin(), momentum.end(), momentum.begin(), 0.0) / 2;
  }
  void kick(double time) {
    for (std::size_t k = 0; k < momentum.size(); ++k) momentum[k] += time * pace[k] * force[k];
  }
  /// It bounces off the lowest values (Neal 2011, section 5.1). False if it does so without end.
  bool drift(double time) {
    constexpr int kMostBounces = 50;
    for (int bounces = 0; bounces < kMostBounces; ++bounces) {
      std::vector<double> velocity = momentum;
      for (std::size_t k = 0; k < velocity.size(); ++k) velocity[k] *= pace[k];
      metric.colour(velocity);
      double flight = time;
      std::size_t wall = velocity.size();
      for (std::size_t k = 0; k < velocity.size(); ++k) {
        if (position[k] + flight * velocity[k] >= lowest[k] || !(velocity[k] < 0)) continue;
        flight = (lowest[k] - position[k]) / velocity[k];
        wall = k;
      }
      for (std::size_t k = 0; k < velocity.size(); ++k) position[k] += flight * velocity[k];
      if (wall == velocity.size()) return true;
      time -= flight;
      std::vector<double> normal(velocity.size());
      normal[wall] = 1;
      metric.whiten(normal);
      for (std::size_t k = 0; k < normal.size(); ++k) normal[k] *= pace[k];
      const double square = std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0);
      for (std::size_t k = 0; k < normal.size(); ++k)
        momentum[k] -= 2 * velocity[wall] / square * normal[k];
    }
    return false;
  }

  std::vector<double> position, momentum, force, lowest;
  std::vector<double> pace;  ///< The factor on each whitened coordinate's steps.
  ArrowMetric metric;
};

class FieldMove : public Move {
 public:
  explicit FieldMove(const Spec& spec)
      : Move("shocks"), smooth_(spec), field_(spec), momentum_(spec.shocks->make_coefficients()) {}

  void archive(Archive& archive) override {
    archive(smooth_information_, field_information_, cell_information_, step_size_);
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
    if (settling) {
      // Before the field has grown, the counts say nothing true of these two.
      for (const Block block : {kSteadyShare, kEdgeWeight}) {
        if (smooth_.place(block) < smooth_.size())
          information.diagonal(smooth_.place(block)) += 1e10;
      }
      climb(
          x, [&](auto at, auto gradient) { return smooth_.log_density(work, at, gradient); },
          ArrowMetric(information, tuning::kLeastInformation));
      smooth_.leave(work, x);
      x = smooth_.enter(work);
    }
    if (learning) {
      work.sync();
      const double seen = env("WBAR", 1) * work.likelihood.shock_information(env("WPOW", 1));
      const double weight = settling || cell_information_ == 0 ? 1 : 0.5;
      if (std::isfinite(seen)) cell_information_ += weight * (seen - cell_information_);
    }
    std::vector<double> y = field_.enter(work, cell_information_);
    if (learning) field_information_.learn(field_.parameter_information(y), stage);

    // Now and then short steps, to get out of a corner that is tighter than the metric knows.
    const bool careful = work.random.bernoulli(tuning::kShortShockStepShare);
    const double time =
        settling ? std::numbers::pi / 2 : work.random.uniform(env("T0", 2), env("T1", 7));
    const double steps = std::min(std::ceil(time / step_size_), env("MOST", 64));
    const double size =
        std::min(time / steps, step_size_) * (careful ? std::exp(work.random.uniform(-2, 0)) : 1);
    const double pace = settling ? 1 : env("PACE", 1.5);

    Particle smooth(std::move(x), information, work.random);
    smooth.pace.assign(smooth_.shared(), pace);
    smooth.pace.resize(smooth_.size(), 1);
    Particle parameters(std::move(y), field_information_.mean(), work.random);
    parameters.pace.assign(field_.size(), settling && stage.step < 4 ? 0 : pace);
    for (std::size_t k = 0; k < field_.size(); ++k) parameters.lowest[k] = field_.lowest(k);

    const double log_ratio = travel(work, smooth, parameters, static_cast<int>(steps), size);
    if (count(work, std::isfinite(log_ratio) && work.random.accept(log_ratio))) {
      smooth_.leave(work, smooth.position);
      field_.leave(work);
    } else {
      work.sync_shocks();
    }
    if (getenv("TRACE") && stage.step % (int)env("TRACE", 1) == 0) {
      const auto& p = work.state.parameters;
      fprintf(stderr, "%4zu h %.3f dE %7.2f W %.3f lam %.3f K %zu phi %.3f w %.3f E %zu |",
              stage.step, step_size_, log_ratio, cell_information_, p.lambda.levels[0],
              p.lambda.changepoints.size(), p.scalar(kOverdispersion), p.scalar(kEdgeWeight),
              work.state.graph.edge_count());
      for (double v : field_parameters(p)) fprintf(stderr, " %.3f", v);
      fprintf(stderr, " steady %.2f\n", p.scalar(kSteadyShare));
    }
    if (!stage.warming() || careful) return;
    const double chance = std::isfinite(log_ratio) ? 2 / (1 + std::exp(std::abs(log_ratio))) : 0;
    const double left = 1 - static_cast<double>(stage.step) / static_cast<double>(stage.warmup);
    step_size_ *= std::exp((0.05 + 0.6 * left * left) * (chance - env("ACC", 0.75)));
    step_size_ = std::clamp(step_size_, tuning::kShortestShockStep, tuning::kLongestShockStep);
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
  double cell_information_ = 0;
  double step_size_ = tuning::kFirstShockStep;
};

}  // namespace

MovePointer field_move(const Spec& spec) {
  return spec.shocks ? std::make_unique<FieldMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
