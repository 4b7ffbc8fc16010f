#include "models/two_component/posterior/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace epiweave::two_component {
namespace {

enum Check : std::uint8_t {
  kDispersion,
  kZeroShare,
  kLargest,
  kAutocorrelation,
  kBetweenUnits,
  kBetweenTimes
};

/// Empty if nothing is to be said, or done, about an excess of this statistic.
std::string advice(const Spec& spec, std::size_t check, double observed, double replicated) {
  // With many counts a trivial misfit has an extreme p-value, so it must be sizeable too.
  const bool sizeable = observed > (check == kDispersion ? 1.05 : 1.5) * replicated;
  if (check == kDispersion && sizeable && !spec.has(kOverdispersion)) {
    return fmt::format(
        "The counts are overdispersed: they vary {:.2f} times as much as a Poisson fit allows, so "
        "its "
        "intervals are too narrow, and it may invent edges and change points. Use --family negbin.",
        observed / replicated);
  }
  if (check == kBetweenUnits && sizeable && !spec.has(kUnitEffect) && spec.units > 1) {
    return std::string("The units' levels differ more than the fit allows. Use --unit-effects") +
           (spec.data.by_unit.contains("population") ? "."
                                                     : ", and give populations with --units.");
  }
  if (check == kBetweenTimes && sizeable && spec.units > 1) {
    return "The total over units moves more from one time to the next than the fit allows, so "
           "intervals for totals are too narrow. More --harmonics or --time-covariates may help.";
  }
  if (check == kAutocorrelation && observed > replicated + 0.05) {
    return "Residuals are correlated over time. More --lags, or --trend, may help.";
  }
  return "";
}

}  // namespace

void CheckStatistics::add(Cell cell, double count, double mean, double overdispersion) {
  const double variance = std::max(mean * (1 + overdispersion * mean), kLeastMean);
  const double pearson = (count - mean) / std::sqrt(variance);
  cells_ += 1;
  squares_ += pearson * pearson;
  products_ += pearson * last_[cell.unit];
  last_[cell.unit] = pearson;
  zeros_ += count == 0 ? 1 : 0;
  largest_ = std::max(largest_, count);
  for (Total* total : {&by_unit_[cell.unit], &by_time_[cell.time]}) {
    total->residual += count - mean;
    total->variance += variance;
  }
}

CheckValues CheckStatistics::values() const {
  const auto dispersion = [](const std::vector<Total>& totals) {
    double sum = 0, count = 0;
    for (const Total& total : totals) {
      if (total.variance == 0) continue;
      sum += total.residual * total.residual / total.variance;
      count += 1;
    }
    return sum / count;
  };
  return {squares_ / cells_,    zeros_ / cells_,      largest_,
          products_ / squares_, dispersion(by_unit_), dispersion(by_time_)};
}

void review_checks(const Spec& spec, const std::vector<CheckValues>& observed,
                   const std::vector<CheckValues>& replicated, Review& review) {
  std::vector<std::string> names{"dispersion",
                                 "zero_share",
                                 "largest_count",
                                 "autocorrelation",
                                 "dispersion_of_unit_totals",
                                 "dispersion_of_time_totals"};
  if (spec.units == 1) names.resize(kBetweenUnits);
  const auto draws = static_cast<double>(observed.size());
  std::vector<double> seen(names.size()), expected(names.size()), p_values(names.size());
  for (std::size_t k = 0; k < names.size(); ++k) {
    for (std::size_t draw = 0; draw < observed.size(); ++draw) {
      const double real = observed[draw][k], simulated = replicated[draw][k];
      seen[k] += real / draws;
      expected[k] += simulated / draws;
      p_values[k] += simulated > real ? 1 : simulated == real ? 0.5 : 0;
    }
    p_values[k] /= draws;
    const std::string warning = advice(spec, k, seen[k], expected[k]);
    if (p_values[k] < 0.005 && draws >= 20 && !warning.empty()) review.warn(warning);
  }
  Group& group = review["predictive_checks"];
  group["statistic"] = Array::labels("statistic", names);
  group["observed"] = Array::reals("statistic", seen);
  group["replicated"] = Array::reals("statistic", expected);
  group["p_value"] = Array::reals("statistic", p_values);
}

}  // namespace epiweave::two_component
