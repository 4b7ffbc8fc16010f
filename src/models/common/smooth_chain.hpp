#pragma once

#include "mcmc/nuts.hpp"
#include "models/common/smooth_model.hpp"

namespace epiweave {

/// NUTS on the free parameters of a SmoothModel, each on a scale without bounds: a log for one
/// bound and a logit for two.
class SmoothChain : public Chain {
 public:
  SmoothChain(const SmoothModel& model, Random random);

  void step(const Stage& stage) override;
  Draw draw() const override;
  std::vector<MoveTally> tallies() const override { return {nuts_.tally("nuts")}; }
  void archive(Archive& archive) override { archive(random_, position_, log_density_, nuts_); }

  /// The log posterior on the unbounded scale.
  double log_density(std::span<const double> position, std::span<double> gradient);

 private:
  /// Sets `position_`, and returns the scales of the posterior around it.
  std::vector<double> find_start();
  GradientDensity density();

  const SmoothModel& model_;
  Random random_;
  std::vector<double> position_;
  double log_density_ = 0;
  ParameterValues values_, slopes_;  ///< Scratch.
  Nuts nuts_;
};

}  // namespace epiweave
