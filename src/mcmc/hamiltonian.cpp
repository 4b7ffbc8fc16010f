#include "mcmc/hamiltonian.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace epiweave {
namespace {

double half_square(const std::vector<double>& v) {
  return std::inner_product(v.begin(), v.end(), v.begin(), 0.0) / 2;
}

void add_scaled(std::vector<double>& to, double scale, const std::vector<double>& v) {
  for (std::size_t k = 0; k < v.size(); ++k) to[k] += scale * v[k];
}

}  // namespace

bool Hamiltonian::step(std::vector<double>& x, const Density& density, const Whitening& metric,
                       const Stage& stage, Random& random) {
  constexpr double kTargetAcceptance = 0.8;
  constexpr double kLongestStep = 1.5;
  constexpr double kShortestStep = 0.005;
  constexpr double kMostSteps = 24;
  // One trajectory in this many has steps down to e^-3 as long, to get out of a corner that is
  // tighter than the metric knows.
  constexpr std::size_t kCarefulEvery = 12;
  // The step size adapts fast at first, and slowly at the end of warm-up so that it settles.
  constexpr double kLastRate = 0.05, kEarlyRate = 0.5;

  const double time = std::numbers::pi * random.uniform(shortest_, 0.9);
  double steps = std::min(std::ceil(time / step_size_), kMostSteps);
  double size = std::min(time / steps, step_size_);
  const bool careful = random.below(kCarefulEvery) == 0;
  if (careful) size *= std::exp(random.uniform(-3, 0));

  // Leapfrog steps, with the two lengths that make them exact for a standard normal target.
  const double kick = std::tan(size / 2), drift = std::sin(size);

  std::vector<double> position = x, momentum(x.size()), force(x.size()), velocity;
  for (double& p : momentum) p = random.normal();
  double log_density = density(position, force);
  const double start = log_density - half_square(momentum);
  metric.whiten(force);
  for (; steps > 0; --steps) {
    add_scaled(momentum, kick, force);
    velocity = momentum;
    metric.colour(velocity);
    add_scaled(position, drift, velocity);
    log_density = density(position, force);
    if (!std::isfinite(log_density)) break;
    metric.whiten(force);
    add_scaled(momentum, kick, force);
  }
  const double log_ratio = log_density - half_square(momentum) - start;
  const bool accepted = std::isfinite(log_density) && random.accept(log_ratio);
  if (accepted) x = position;

  if (!stage.warming()) {
    proposed_ += 1;
    accepted_ += accepted ? 1 : 0;
  } else if (!careful) {
    const double chance = std::isfinite(log_ratio) ? std::exp(std::min(log_ratio, 0.0)) : 0;
    const double left = 1 - static_cast<double>(stage.step) / static_cast<double>(stage.warmup);
    step_size_ *= std::exp((kLastRate + kEarlyRate * left * left) * (chance - kTargetAcceptance));
    step_size_ = std::clamp(step_size_, kShortestStep, kLongestStep);
  }
  return accepted;
}

void climb(std::vector<double>& x, const Hamiltonian::Density& density, const ArrowMetric& metric) {
  std::vector<double> direction(x.size()), ignored(x.size());
  const double start = density(x, direction);
  metric.whiten(direction);
  metric.colour(direction);
  // The coordinates are logarithms, so a long step would overshoot by orders of magnitude.
  double longest = 1;
  for (const double d : direction) longest = std::max(longest, std::abs(d));
  for (int halvings = 0; halvings < 8; ++halvings) {
    std::vector<double> next = x;
    add_scaled(next, std::ldexp(1 / longest, -halvings), direction);
    if (density(next, ignored) > start) {
      x = next;
      return;
    }
  }
}

void differentiate(std::vector<double> x, const Hamiltonian::Density& gradient,
                   ArrowMatrix& information) {
  constexpr double kStep = 0.002;
  const std::size_t shared = information.shared;
  std::vector<double> above(x.size()), below(x.size());
  for (std::size_t entry = 0; entry < shared + information.block_size; ++entry) {
    const auto shift = [&](double by) {
      if (entry < shared) x[entry] += by;
      for (std::size_t k = entry; entry >= shared && k < x.size(); k += information.block_size) {
        x[k] += by;
      }
    };
    shift(kStep);
    gradient(x, above);
    shift(-2 * kStep);
    gradient(x, below);
    shift(kStep);
    for (std::size_t row = entry < shared ? 0 : shared; row < x.size(); ++row) {
      information.at(row, entry) = (below[row] - above[row]) / (2 * kStep);
    }
  }
}

}  // namespace epiweave
