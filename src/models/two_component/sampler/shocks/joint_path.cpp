#include "models/two_component/sampler/shocks/joint_path.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/shocks/field_parts.hpp"

namespace epiweave::two_component {

JointPath::JointPath(const Spec& spec, JointTarget& target, FieldMetric* mass)
    : spec_(spec),
      target_(target),
      mass_(mass),
      velocity_(make_grid()),
      spare_(make_grid()),
      marked_{{}, {}, make_grid(), make_grid()} {}

Grid JointPath::make_grid() const {
  return {spec_.precision, target_.latent.rows, target_.latent.force.columns()};
}

bool JointPath::step(Workspace& work, const std::vector<double>& x, const ArrowMatrix& metric,
                     double pace, double time) {
  const auto steps =
      static_cast<int>(std::clamp(std::round(time / step_size_), 1.0, tuning::kMostShockSteps));
  const double size = step_size_ * work.random.uniform(tuning::kLeastShockStepShare, 1);
  Particle particle(x, metric, pace, work.random);
  for (std::size_t k = 0; k < target_.shared(); ++k) particle.lowest[k] = target_.lowest(k);
  draw_velocity(work.random);
  const auto attempt = [&](int halvings) {
    return travel(work, particle, steps << halvings, std::ldexp(size, -halvings));
  };
  const auto diverges = [](double error) { return !(std::abs(error) < tuning::kDivergentError); };

  // Warm-up shortens its steps instead.
  const int most = work.stage.warming() ? 0 : tuning::kMostShockHalvings;
  if (most > 0) mark(particle, 1);
  int halvings = 0;
  double log_ratio = attempt(0);
  while (halvings < most && diverges(log_ratio)) {
    go_to_mark(particle);
    log_ratio = attempt(++halvings);
  }
  bool accepted = std::isfinite(log_ratio) && work.random.accept(log_ratio);
  if (accepted && halvings > 0) {
    // The way back must call for the same steps.
    mark(particle, -1);
    go_to_mark(particle);
    for (int fewer = 0; accepted && fewer < halvings; ++fewer) {
      accepted = diverges(attempt(fewer));
      go_to_mark(particle);
    }
    if (accepted) target_.log_density(work, particle.position, particle.force);
  }
  if (accepted) {
    target_.leave(work, particle.position);
  } else {
    work.sync_shocks();
  }
  if (work.stage.warming()) tune_step(work.stage, log_ratio);
  return accepted;
}

void JointPath::mark(const Particle& particle, double direction) {
  marked_.position = particle.position;
  marked_.momentum = particle.momentum;
  for (double& momentum : marked_.momentum) momentum *= direction;
  copy(target_.latent.standardised, 1, marked_.standardised);
  copy(velocity_, direction, marked_.velocity);
}

void JointPath::go_to_mark(Particle& particle) {
  particle.position = marked_.position;
  particle.momentum = marked_.momentum;
  copy(marked_.standardised, 1, target_.latent.standardised);
  copy(marked_.velocity, 1, velocity_);
}

void JointPath::copy(const Grid& from, double scale, Grid& to) const {
  for_each_batch([&](std::size_t first, std::size_t last) {
    two_component::add_rows(*spec_.kernels, (last - first) * to.stride(), to.row(first),
                            {from.row(first)}, {scale});
  });
}

double JointPath::rough_error(Workspace& work, const std::vector<double>& x) {
  LatentTarget& latent = target_.latent;
  std::vector<double> ignored(x.size());
  target_.log_density(work, x, ignored);
  std::swap(spare_, latent.force);
  latent.roughness = Roughness::kForcesAndValue;
  target_.log_density(work, x, ignored);
  latent.roughness = Roughness::kNothing;
  for_each_batch([&](std::size_t first, std::size_t last) {
    add_rows(first, last, velocity_, spare_, -1, latent.force);
  });
  if (mass_ != nullptr) mass_->accelerate(velocity_);
  return std::sqrt(2 * kinetic_energy());
}

void JointPath::tune_step(const Stage& stage, double log_ratio) {
  // In equilibrium this has the mean of the acceptance probability, and less noise.
  const double chance = std::isfinite(log_ratio) ? 2 / (1 + std::exp(std::abs(log_ratio))) : 0;
  const double left = 1 - static_cast<double>(stage.step) / static_cast<double>(stage.warmup);
  const double rate = tuning::kLastShockStepRate + tuning::kFirstShockStepRate * left * left;
  // The violent first paths of a large table leave the step far too short. Chances, which stop at
  // 1, would take most of warm-up to make up for that.
  const bool recovering = left > 0.5 && step_size_ < tuning::kFirstShockStep &&
                          std::abs(log_ratio) < tuning::kSmallPathError;
  step_size_ =
      std::clamp(step_size_ * std::exp(rate * (recovering ? 1 : chance - tuning::kShockAcceptance)),
                 tuning::kShortestShockStep, tuning::kLongestShockStep);
}

double JointPath::travel(Workspace& work, Particle& particle, int steps, double size) {
  Grid &standardised = target_.latent.standardised, &acceleration = target_.latent.force;
  const auto evaluate = [&](const std::vector<double>& at, bool at_end) {
    target_.latent.roughness = at_end ? Roughness::kForces : Roughness::kForcesAndValue;
    const double log_density = target_.log_density(work, at, particle.force);
    target_.latent.roughness = Roughness::kNothing;
    if (mass_ != nullptr) mass_->accelerate(acceleration);
    // The particle's uses of its metric adjoin, since a pass over the field empties the cache.
    particle.metric.whiten(particle.force);
    return log_density;
  };
  const auto advance = [&](double kick, double drift) {
    particle.kick(kick);
    if (!particle.drift(drift)) return false;
    for_each_batch([&](std::size_t first, std::size_t last) {
      add_rows(first, last, velocity_, velocity_, kick, acceleration);
      if (drift > 0) add_rows(first, last, standardised, standardised, drift, velocity_);
    });
    return true;
  };
  double log_density = evaluate(particle.position, true);
  const double start = log_density - particle.kinetic_energy() - kinetic_energy();
  const double offset = size * size / 24;
  for (int step = 0; step < steps; ++step) {
    if (!advance(size / (step == 0 ? 6 : 3), size / 2) ||
        !std::isfinite(evaluate(particle.position, false)))
      return kImpossible;
    const std::vector<double> displaced = particle.displaced(offset);
    for_each_batch([&](std::size_t first, std::size_t last) {
      add_rows(first, last, spare_, standardised, offset, acceleration);
    });
    std::swap(standardised, spare_);
    const bool finite = std::isfinite(evaluate(displaced, false));
    std::swap(standardised, spare_);
    if (!finite || !advance(2 * size / 3, size / 2)) return kImpossible;
    log_density = evaluate(particle.position, step + 1 == steps);
    if (!std::isfinite(log_density)) return kImpossible;
  }
  advance(size / 6, 0);
  return log_density - particle.kinetic_energy() - kinetic_energy() - start;
}

void JointPath::draw_velocity(Random& random) {
  const std::uint64_t seed = random();
  for_each_batch([&](std::size_t first, std::size_t last) {
    Random own(seed, first);
    std::vector<double> values(velocity_.columns());
    for (std::size_t row = first; row < last; ++row) {
      // A path that diverged leaves NaN in the padding.
      velocity_.clear(row, 0, velocity_.stride());
      if (target_.latent.idle(row)) continue;
      own.fill_normal(values);
      velocity_.write(row, values);
    }
  });
  if (mass_ != nullptr) mass_->weigh_velocity(random, velocity_);
}

double JointPath::kinetic_energy() {
  std::vector<double> squares(target_.latent.rows);
  for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row)
      squares[row] = spec_.kernels->dot(velocity_.row(row), velocity_.row(row), velocity_.stride());
  });
  return std::accumulate(squares.begin(), squares.end(), 0.0) / 2 +
         (mass_ != nullptr ? mass_->added_energy(velocity_) : 0);
}

void JointPath::for_each_batch(const std::function<void(std::size_t, std::size_t)>& work) const {
  constexpr std::size_t kRows = 8;
  const std::size_t rows = target_.latent.rows;
  for_each_task((rows + kRows - 1) / kRows, spec_.shocks->threaded(), [&](std::size_t batch) {
    work(batch * kRows, std::min((batch + 1) * kRows, rows));
  });
}

void JointPath::add_rows(std::size_t first, std::size_t last, Grid& out, const Grid& base,
                         double scale, const Grid& more) const {
  two_component::add_rows(*spec_.kernels, (last - first) * out.stride(), out.row(first),
                          {base.row(first), more.row(first)}, {1, scale});
}

}  // namespace epiweave::two_component
