#pragma once

#include <algorithm>
#include <cmath>

#include "mcmc/arrow_metric.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

/// Whether costly adaptation has yet to stop.
inline bool adapting(const Stage& stage) {
  return stage.step * 100 < stage.warmup * tuning::kAdaptationPercent;
}

/// Whether costly adaptation is due, after an update at step `last`: at every step at first, and
/// then ever more seldom.
inline bool update_due(const Stage& stage, std::size_t last, std::size_t gap_divisor) {
  return adapting(stage) && stage.step > last + last / gap_divisor;
}

/// The mean of the information matrices seen in the later part of warm-up.
class LearnedInformation {
 public:
  bool due(const Stage& stage, std::size_t gap_divisor = tuning::kMetricGapDivisor) const {
    return updates_ == 0 || update_due(stage, last_, gap_divisor);
  }
  void learn(const ArrowMatrix& seen, const Stage& stage) {
    const bool finite =
        std::ranges::all_of(seen.entries, [](double x) { return std::isfinite(x); });
    if (updates_ == 0) mean_ = {seen.shared, seen.blocks, seen.block_size};
    updates_ += 1;
    last_ = stage.step;
    const double weight = settling(stage) ? 1 : tuning::kMetricWeight;
    for (std::size_t k = 0; finite && k < seen.entries.size(); ++k) {
      mean_.entries[k] += (updates_ == 1 ? 1 : weight) * (seen.entries[k] - mean_.entries[k]);
    }
  }
  const ArrowMatrix& mean() const { return mean_; }

  /// The first steps of warm-up, in which a chain may climb instead of sampling.
  static bool settling(const Stage& stage) {
    return stage.step < std::min<std::size_t>(stage.warmup / 3, tuning::kSettlingSteps);
  }

  void archive(Archive& archive) { archive(mean_, updates_, last_); }

 private:
  ArrowMatrix mean_;
  double updates_ = 0;
  std::size_t last_ = 0;
};

}  // namespace epiweave::two_component
