#pragma once

#include <vector>

#include "models/two_component/sampler/shocks/national_shift.hpp"

namespace epiweave::two_component {

/// Coordinates for lambda in which the national shock moves with it, so that no row's expected
/// total does. Given the shocks, those totals would hold a level, and a change point could move
/// only a week or two.
///
/// While one exists, the workspace's moves on lambda see the posterior in these coordinates, and
/// nothing else in the state may change but their prior.
class NationalCompensation {
 public:
  /// It keeps its `means` in `room`, which may be empty, or that of an earlier one.
  NationalCompensation(Workspace& work, LinearMeans& room);
  NationalCompensation(const NationalCompensation&) = delete;
  NationalCompensation& operator=(const NationalCompensation&) = delete;
  ~NationalCompensation() { work_.compensation = nullptr; }

  /// Each count's mean as a function of lambda.
  const LinearMeans& means() const { return means_; }
  /// What the log posterior has beside the likelihood and lambda's prior, up to a constant.
  double log_weight(const std::vector<double>& lambda) const;
  /// The same lambda, but lowered where it would leave a row next to no background.
  std::vector<double> feasible(std::vector<double> lambda) const;
  /// Brings the shocks and the intercept up to the state's lambda.
  void finish();

 private:
  /// Of each row's log background.
  std::vector<double> shifts(const std::vector<double>& lambda) const;

  Workspace& work_;
  std::vector<double> lambda_;  ///< At the start.
  std::vector<double>
      shares_;  ///< By time: the cases that a lambda of 1 gives, over the background.
  NationalShift national_;
  LinearMeans& means_;
};

}  // namespace epiweave::two_component
