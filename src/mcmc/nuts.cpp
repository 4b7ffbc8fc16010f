#include "mcmc/nuts.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace epiweave {
namespace {

constexpr double kDivergence = 1000;

double log_sum(double a, double b) {
  return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

/// Minus the energy.
template <class Point>
double log_weight_of(const Point& point) {
  const auto& p = point.momentum;
  const double value =
      point.log_density - std::inner_product(p.begin(), p.end(), p.begin(), 0.) / 2;
  return std::isfinite(value) ? value : -std::numeric_limits<double>::infinity();
}

/// Whether a trajectory with momenta summing to a + b still lengthens at both ends.
bool lengthens(const std::vector<double>& first, const std::vector<double>& last,
               const std::vector<double>& a, const std::vector<double>& b) {
  double at_first = 0;
  double at_last = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    at_first += first[i] * (a[i] + b[i]);
    at_last += last[i] * (a[i] + b[i]);
  }
  return at_first > 0 && at_last > 0;
}

NutsSettings with_scales(NutsSettings settings, std::size_t dimension) {
  if (settings.scales.empty()) settings.scales.assign(dimension, 1);
  if (settings.scales.size() != dimension) throw std::logic_error("one scale per dimension");
  return settings;
}

}  // namespace

Nuts::Nuts(std::size_t dimension, NutsSettings settings)
    : settings_(with_scales(std::move(settings), dimension)),
      metric_(settings_.scales, settings_.dense),
      halves_(settings_.max_depth) {
  const Vector zeros(dimension);
  forward_ = {zeros, zeros, zeros, zeros};
}

void Nuts::evaluate(Point& point, const GradientDensity& density) const {
  point.log_density = density(point.x, point.gradient);
  metric_.whiten_gradient(point.gradient, point.force);
}

void Nuts::leap(Point& point, double size, const GradientDensity& density) const {
  for (std::size_t i = 0; i < point.x.size(); ++i) point.momentum[i] += size / 2 * point.force[i];
  metric_.add_to_position(size, point.momentum, point.x);
  if (!std::ranges::all_of(point.x, [](double x) { return std::isfinite(x); })) {
    point.log_density = -std::numeric_limits<double>::infinity();
    return;
  }
  evaluate(point, density);
  for (std::size_t i = 0; i < point.x.size(); ++i) point.momentum[i] += size / 2 * point.force[i];
}

bool Nuts::append(Stretch& stretch, const Stretch& next) {
  // The two checks across the seam catch a turn that the ends of the whole would miss.
  const bool open = lengthens(stretch.first, next.last, stretch.sum, next.sum) &&
                    lengthens(stretch.first, next.first, stretch.sum, next.first) &&
                    lengthens(stretch.last, next.last, stretch.last, next.sum);
  for (std::size_t i = 0; i < stretch.sum.size(); ++i) stretch.sum[i] += next.sum[i];
  stretch.last = next.last;
  stretch.log_weight = log_sum(stretch.log_weight, next.log_weight);
  return open;
}

bool Nuts::grow(int depth, Point& tip, double size, Stretch& stretch,
                const GradientDensity& density, Random& random) {
  if (depth == 0) {
    leap(tip, size, density);
    ++leaps_;
    stretch.log_weight = log_weight_of(tip) - start_log_weight_;
    acceptance_sum_ += std::exp(std::min(stretch.log_weight, 0.));
    diverged_ = stretch.log_weight < -kDivergence;
    stretch.first = stretch.last = stretch.sum = tip.momentum;
    stretch.pick = tip;
    return !diverged_;
  }
  Stretch& second = halves_[depth];
  if (!grow(depth - 1, tip, size, stretch, density, random)) return false;
  if (!grow(depth - 1, tip, size, second, density, random)) return false;
  const bool open = append(stretch, second);
  if (random.accept(second.log_weight - stretch.log_weight)) std::swap(stretch.pick, second.pick);
  return open;
}

double Nuts::step(std::span<double> x, const GradientDensity& density, const Stage& stage,
                  Random& random) {
  if (settings_.constant_density && !x.empty() && std::ranges::equal(x, whole_.pick.x)) {
    forward_ = whole_.pick;
    metric_.whiten_gradient(forward_.gradient, forward_.force);
  } else {
    std::ranges::copy(x, forward_.x.begin());
    evaluate(forward_, density);
  }
  for (double& momentum : forward_.momentum) momentum = random.normal();
  start_log_weight_ = log_weight_of(forward_);
  leaps_ = 0;
  diverged_ = !std::isfinite(start_log_weight_);
  if (x.empty() || diverged_) return forward_.log_density;
  if (searching_) find_step_size(forward_, density, random);
  if (!stage.warming() && adapted_ > 0) {
    step_size_ = std::exp(mean_log_step_);
    adapted_ = 0;
  }

  backward_ = whole_.pick = forward_;
  whole_.first = whole_.last = whole_.sum = forward_.momentum;
  whole_.log_weight = acceptance_sum_ = 0;
  // Until the metric is learnt, long trajectories cost much and teach little.
  const bool early = stage.warming() && window_ <= 20;
  const int max_depth = early ? std::min(settings_.max_depth, 7) : settings_.max_depth;
  bool forwards = true;
  for (int depth = 0; depth < max_depth; ++depth) {
    if (random.bernoulli(0.5)) {
      forwards = !forwards;
      std::swap(whole_.first, whole_.last);
    }
    const double size = forwards ? step_size_ : -step_size_;
    if (!grow(depth, forwards ? forward_ : backward_, size, added_, density, random)) break;
    // Favouring the new half moves further than a pick in proportion, and is as valid.
    if (random.accept(added_.log_weight - whole_.log_weight)) std::swap(whole_.pick, added_.pick);
    if (!append(whole_, added_)) break;
  }

  std::ranges::copy(whole_.pick.x, x.begin());
  const double acceptance = acceptance_sum_ / leaps_;
  if (stage.warming()) {
    adapt(whole_.pick, acceptance, stage);
  } else {
    steps_ += 1;
    acceptance_ += acceptance;
  }
  return whole_.pick.log_density;
}

void Nuts::find_step_size(const Point& start, const GradientDensity& density, Random& random) {
  const auto stable = [&](double size) {
    backward_ = start;
    for (double& momentum : backward_.momentum) momentum = random.normal();
    const double before = log_weight_of(backward_);
    leap(backward_, size, density);
    return log_weight_of(backward_) - before > -0.5;
  };
  // A good metric wants a step of about 1, so the search need only go down.
  step_size_ = 1;
  while (step_size_ > 1e-12 && !(stable(step_size_) && stable(step_size_))) step_size_ /= 2;
  anchor_ = std::log(step_size_);
  shortfall_ = mean_log_step_ = adapted_ = 0;
  searching_ = false;
}

void Nuts::adapt(const Point& point, double acceptance, const Stage& stage) {
  adapted_ += 1;
  shortfall_ += (settings_.target_acceptance - acceptance - shortfall_) / (adapted_ + 10);
  const double log_step = std::clamp(anchor_ - 10 * std::sqrt(adapted_) * shortfall_, -40., 10.);
  mean_log_step_ += (log_step - mean_log_step_) * std::pow(adapted_, -0.75);
  step_size_ = std::exp(log_step);

  // Windows grow, and the last one takes in what is left. The end is for the step size alone.
  const std::size_t reserved = std::max<std::size_t>(10, stage.warmup / 6);
  if (stage.step + reserved >= stage.warmup) return;
  const std::size_t left = stage.warmup - reserved - stage.step - 1;
  metric_.observe(point.x, point.gradient);
  const std::size_t seen = metric_.observations();
  if (left == 0 ? seen >= 8 : seen >= window_ && left >= window_) {
    metric_.update();
    window_ = std::min<std::size_t>(window_ + window_ / 2, 2000);
    searching_ = true;
  }
}

void Nuts::archive(Archive& archive) {
  archive(metric_, step_size_, searching_, window_, anchor_, shortfall_, mean_log_step_, adapted_,
          steps_, acceptance_, diverged_, leaps_);
}

}  // namespace epiweave
