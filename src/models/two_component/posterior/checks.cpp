#include "models/two_component/posterior/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "diagnostics/intervals.hpp"

namespace epiweave::two_component {
namespace {

enum Check : std::uint8_t {
  kDispersion,
  kZeroShare,
  kLargest,
  kAutocorrelation,
  kBetweenUnits,
  kBetweenTimes,
  kSameTime
};

/// An excess correlation within rows counts from this size, and from this many sds of its
/// replicates. In 600 weeks of 96 districts chance gives about 0.001, and shocks that make hundreds
/// of false edges 0.024, since the edges take up the rest.
constexpr double kLeastSharedCorrelation = 0.005, kSharedCorrelationSds = 4;

/// Empty if nothing is to be said, or done, about an excess of this statistic.
std::string advice(const Spec& spec, std::size_t check, double observed, double replicated,
                   double sd) {
  // With many counts a trivial misfit has an extreme p-value, so it must be sizeable too.
  const bool sizeable = observed > (check == kDispersion ? 1.05 : 1.5) * replicated;
  if (check == kDispersion && sizeable && !spec.has(kOverdispersion)) {
    return fmt::format(
        "The counts are overdispersed: they vary {:.2f} times as much as a Poisson fit allows, so "
        "its "
        "intervals are too narrow, and it may invent edges and change points. Use --family negbin.",
        observed / replicated);
  }
  if (spec.history) return "";  // It takes none of the options below.
  if (check == kBetweenUnits && sizeable && !spec.has(kUnitEffect) && spec.units > 1) {
    return std::string("The units' levels differ more than the fit allows. Use --unit-effects") +
           (spec.data.by_unit.contains("population") ? "."
                                                     : ", and give populations with --units.");
  }
  if (check == kBetweenTimes && sizeable && spec.units > 1) {
    return "The total over units moves more from one time to the next than the fit allows, so "
           "intervals for totals are too narrow. --shocks, more --harmonics or --time-covariates "
           "may help.";
  }
  if (check == kAutocorrelation && observed > replicated + 0.05) {
    return "Residuals are correlated over time. More --lags, or --trend, may help.";
  }
  if (check == kSameTime && !spec.shocks &&
      observed > replicated + std::max(kLeastSharedCorrelation, kSharedCorrelationSds * sd)) {
    return fmt::format(
        "Near or linked units move together in the same row more than this model allows: their "
        "residuals have a correlation of {:.3f}, against {:.3f} expected. They share shocks, such "
        "as weather, "
        "a food item or reporting, which a fit without --shocks mistakes for spread{}. Fit again "
        "with "
        "--shocks, as --config network does, and see what survives with `epiweave compare`.",
        observed, std::abs(replicated) < 5e-4 ? 0 : replicated,
        spec.infer_graph ? ", so many of these edges may be false" : "");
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
  // Capped, so that a few outbreaks in single units cannot hide what many units share.
  constexpr double kCap = 3;
  row_[cell.unit] = {std::min(pearson, kCap), 1};
  zeros_ += static_cast<double>(count == 0);
  largest_ = std::max(largest_, count);
  for (Total* total : {&by_unit_[cell.unit], &by_time_[cell.time]}) {
    total->residual += count - mean;
    total->variance += variance;
  }
}

void CheckStatistics::end_row() {
  double products = 0, squares = 0;
  for (const auto [from, to] : near_) {
    const Residual a = row_[from], b = row_[to];
    products += a.capped * b.capped;
    squares += a.seen * b.seen * (a.capped * a.capped + b.capped * b.capped);
  }
  near_products_ += products;
  near_squares_ += squares / 2;
  std::ranges::fill(row_, Residual());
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
  return {squares_ / cells_,
          zeros_ / cells_,
          largest_,
          products_ / squares_,
          dispersion(by_unit_),
          dispersion(by_time_),
          near_squares_ > 0 ? near_products_ / near_squares_ : 0};
}

void summarise_checks(const Spec& spec, const std::vector<CheckValues>& observed,
                      const std::vector<CheckValues>& replicated, PosteriorSummary& summary) {
  std::vector<std::string> names{"dispersion",
                                 "zero_share",
                                 "largest_count",
                                 "autocorrelation",
                                 "dispersion_of_unit_totals",
                                 "dispersion_of_time_totals",
                                 "same_time_correlation"};
  if (spec.units == 1) names.resize(kBetweenUnits);
  const auto draws = static_cast<double>(observed.size());
  std::vector<double> seen(names.size()), expected(names.size()), p_values(names.size());
  for (std::size_t k = 0; k < names.size(); ++k) {
    std::vector<double> replicates;
    for (std::size_t draw = 0; draw < observed.size(); ++draw) {
      const double real = observed[draw][k], simulated = replicated[draw][k];
      replicates.push_back(simulated);
      seen[k] += real / draws;
      expected[k] += simulated / draws;
      p_values[k] += simulated > real ? 1 : simulated == real ? 0.5 : 0;
    }
    p_values[k] /= draws;
    const std::string warning =
        advice(spec, k, seen[k], expected[k], std::sqrt(sample_variance(replicates)));
    if (p_values[k] >= 0.005 || draws < 20 || warning.empty()) continue;
    summary.warn(warning);
    if (k == kSameTime)
      summary["notes"]["edge_warnings"] = Array::labels("edge_warning", {warning});
  }
  Group& group = summary["predictive_checks"];
  group["statistic"] = Array::labels("statistic", names);
  group["observed"] = Array::reals("statistic", seen);
  group["replicated"] = Array::reals("statistic", expected);
  group["p_value"] = Array::reals("statistic", p_values);
}

}  // namespace epiweave::two_component
