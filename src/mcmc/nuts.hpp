#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/archive.hpp"
#include "mcmc/metric.hpp"
#include "mcmc/random.hpp"
#include "mcmc/stage.hpp"

namespace epiweave {

/// Returns a log density, and overwrites `gradient`. A result that is not finite marks a point as
/// impossible.
using GradientDensity =
    std::function<double(std::span<const double> x, std::span<double> gradient)>;

struct NutsSettings {
  /// Rough posterior standard deviations, one per dimension. If empty, all are 1.
  std::vector<double> scales{};
  /// Learn correlations as well as scales, at a cost of dimension^2 per gradient.
  bool dense = true;
  /// A step takes fewer than 2^max_depth gradients.
  int max_depth = 10;
  double target_acceptance = 0.8;
  /// A promise that the density is the same at every step, which saves one gradient in each.
  bool constant_density = false;
};

/// The No-U-Turn sampler (Hoffman and Gelman 2014) with multinomial sampling (Betancourt 2017).
/// It doubles a Hamiltonian trajectory in random directions until it turns back, and picks one of
/// its points by weight. The stop rule is the same from any point of the trajectory, so the
/// target is invariant. The step size and the metric adapt while the stage is warming.
///
/// By default it keeps no density between steps, so it can be one block of a Gibbs sweep.
class Nuts {
 public:
  explicit Nuts(std::size_t dimension, NutsSettings settings = {});

  /// Moves `x`, and returns its log density. The last call of `density` need not have been at the
  /// new `x`. An impossible `x` stays where it is.
  double step(std::span<double> x, const GradientDensity& density, const Stage& stage,
              Random& random);

  /// Steps since warm-up, and the sum of their acceptance statistics.
  MoveTally tally(std::string name) const { return {std::move(name), steps_, acceptance_}; }
  /// Whether the last step left the region in which the integrator is stable.
  bool diverged() const { return diverged_; }
  /// Gradients that the last step took.
  int gradients() const { return leaps_ + (settings_.constant_density ? 0 : 1); }
  double step_size() const { return step_size_; }

  void archive(Archive& archive);

 private:
  using Vector = std::vector<double>;
  /// Momentum and force are in the metric's coordinates.
  struct Point {
    Vector x, momentum, force, gradient;
    double log_density = 0;
  };
  /// A stretch of trajectory: the momenta at its ends, their sum, and the point picked from it.
  struct Stretch {
    Vector first, last, sum;
    Point pick;
    double log_weight = 0;
  };

  void evaluate(Point& point, const GradientDensity& density) const;
  void leap(Point& point, double size, const GradientDensity& density) const;
  bool grow(int depth, Point& tip, double size, Stretch& stretch, const GradientDensity& density,
            Random& random);
  /// Appends `next` to `stretch`, and says whether the whole has yet to turn back.
  static bool append(Stretch& stretch, const Stretch& next);
  void find_step_size(const Point& start, const GradientDensity& density, Random& random);
  void adapt(const Point& point, double acceptance, const Stage& stage);

  NutsSettings settings_;
  Metric metric_;
  double step_size_ = 1;
  bool searching_ = true;  ///< The step size has yet to be matched to the metric.
  std::size_t window_ = 10;
  // Dual averaging (Hoffman and Gelman 2014, section 3.2).
  double anchor_ = 0, shortfall_ = 0, mean_log_step_ = 0, adapted_ = 0;
  double steps_ = 0, acceptance_ = 0;
  bool diverged_ = false;
  int leaps_ = 0;

  // Scratch for one step.
  double start_log_weight_ = 0, acceptance_sum_ = 0;
  Point backward_, forward_;
  Stretch whole_, added_;
  std::vector<Stretch> halves_;
};

}  // namespace epiweave
