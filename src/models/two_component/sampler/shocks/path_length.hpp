#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

/// Tunes how long the field's paths are. A parameter that the field ties down moves slowly but
/// straight, so paths grow until even the slowest one's mean squared jump is a fair share of its
/// variance, and shrink where that is easily met.
class PathLength {
 public:
  double longest() const { return longest_; }

  void learn(const std::vector<double>& values) {
    if (last_.empty()) {
      last_ = means_ = values;
      variances_ = jumps_ = std::vector<double>(values.size());
    }
    count_ += 1;
    const double weight = std::min(forgetting(count_), 0.5);
    double slowest = 1;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double gap = values[k] - means_[k];
      means_[k] += weight * gap;
      variances_[k] += weight * (gap * gap - variances_[k]);
      jumps_[k] += weight * (std::pow(values[k] - last_[k], 2) - jumps_[k]);
      if (variances_[k] > 0) slowest = std::min(slowest, jumps_[k] / (2 * variances_[k]));
    }
    last_ = values;
    const double shortfall = std::max(1 - slowest / tuning::kShockJumpShare, -1.0);
    longest_ = std::clamp(longest_ * std::exp(tuning::kShockPathRate * shortfall),
                          tuning::kShortestShockPath, tuning::kLongestShockPath);
  }

  void archive(Archive& archive) { archive(longest_, count_, last_, means_, variances_, jumps_); }

 private:
  double longest_ = tuning::kShortestShockPath, count_ = 0;
  std::vector<double> last_, means_, variances_, jumps_;
};

}  // namespace epiweave::two_component
