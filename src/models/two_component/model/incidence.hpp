#pragma once

#include <span>
#include <vector>

#include "models/two_component/model/data.hpp"

namespace epiweave::two_component {

/// The covariate of `--incidence-scaling`: log(1 + a unit's mean count in the month before a row),
/// less its mean over the fitted rows. Below a case a row, chance hides how large shocks are.
///
/// It takes only reported counts, so it holds no parameter, and imputation leaves it alone. Where
/// that month has no report, it looks further back.
class RecentIncidence {
 public:
  /// `sizes` have a mean of 1, and say how much of the whole a unit's report stands for.
  RecentIncidence(const Data& data, std::vector<double> sizes, double period, std::size_t steps);

  /// Before row `time`. Rows past the data are those of `counts`, which has all rows before `time`.
  double at(std::size_t time, std::span<const double> counts = {}) const;
  /// At t = 1..steps.
  const std::vector<double>& fitted() const { return fitted_; }

 private:
  struct Reports {
    double cases = 0, size = 0;
  };
  Reports reports(std::span<const double> counts, std::size_t row) const;

  std::vector<double> sizes_;
  std::size_t window_;
  std::vector<Reports> rows_;  ///< Of the data, held-out ones too.
  double centre_ = 0;
  std::vector<double> fitted_;
};

}  // namespace epiweave::two_component
