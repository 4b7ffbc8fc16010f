#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "mcmc/random.hpp"
#include "mcmc/stage.hpp"

namespace epiweave {

/// The slice sampler for one number, with stepping out and shrinkage (Neal 2003, figures 3 and 5).
/// It draws a level under the density, and then a point uniformly from where the density is above
/// that level. Any width is valid; during warm-up it tends to three times the mean jump.
class Slice {
 public:
  static constexpr double kUnbounded = std::numeric_limits<double>::infinity();

  explicit Slice(double width = 1) : width_(width) {}

  /// Returns the next value, in (low, high). `log_density` is never called outside that range, and
  /// its last call is at the value returned. An impossible `x` stays where it is.
  template <class LogDensity>
  double step(double x, LogDensity&& log_density, const Stage& stage, Random& random,
              double low = -kUnbounded, double high = kUnbounded) {
    const double level = log_density(x) - random.exponential();
    if (!std::isfinite(level)) return x;
    double left = x - width_ * random.uniform();
    double right = left + width_;
    std::size_t left_steps = random.below(kMostSteps);
    std::size_t right_steps = kMostSteps - 1 - left_steps;
    for (; left_steps > 0 && left > low && log_density(left) > level; --left_steps) left -= width_;
    for (; right_steps > 0 && right < high && log_density(right) > level; --right_steps) {
      right += width_;
    }
    left = std::max(left, low);
    right = std::min(right, high);

    for (int tries = 0; tries < kMostShrinks; ++tries) {
      const double next = random.uniform(left, right);
      if (next > low && next < high && log_density(next) >= level) {
        if (stage.warming() && next != x) width_ += 0.1 * (3 * std::abs(next - x) - width_);
        return next;
      }
      (next < x ? left : right) = next;
    }
    log_density(x);
    return x;
  }

  template <class Archive>
  void archive(Archive& archive) {
    archive(width_);
  }

 private:
  static constexpr std::size_t kMostSteps = 32;
  /// Reached only once the interval has shrunk to rounding error.
  static constexpr int kMostShrinks = 200;

  double width_;
};

}  // namespace epiweave
