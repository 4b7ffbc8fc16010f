#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "base/text.hpp"
#include "summary/backtest.hpp"
#include "summary/terminal.hpp"

namespace epiweave {
namespace {

std::string fine_percent(double share) {
  return std::isnan(share) ? "-" : decimals(100 * share, 1) + "%";
}

std::string origins_where(const BacktestRecord& record, bool (*test)(const OriginForecast&)) {
  std::vector<std::string> times;
  for (const OriginForecast& origin : record.origins) {
    if (test(origin)) times.push_back(record.times[origin.row]);
  }
  return listed(times);
}

std::string shortfall_sentences(const BacktestSummary& summary) {
  if (summary.provenance.options.integer("chains", 1, INT64_MAX) == 1)
    return "One chain cannot show convergence.";
  double rhat = NAN, ess = NAN;
  for (const OriginForecast& origin : summary.record.origins) {
    rhat = std::fmax(rhat, origin.rhat);
    ess = std::fmin(ess, origin.ess);
  }
  const bool mixed = rhat <= summary.record.goal.rhat && ess >= summary.record.goal.ess;
  return fmt::format("{}. A new backtest with more --warmup and draws may mend that.",
                     mixed ? "Their chains differ on the edges, or are stuck"
                           : fmt::format("R-hat reaches {}, and bulk ESS falls to {}",
                                         decimals(rhat, 3), decimals(std::floor(ess), 0)));
}

std::string skill_sentence(const BacktestSummary& summary, const GroupScores& pooled) {
  std::vector<std::string> lost;
  for (const GroupScores& found : summary.groups) {
    if (found.group.scope == pooled.group.scope && found.group.horizon > 0 &&
        !(found.skill.value > 0))
      lost.push_back(std::to_string(found.group.horizon));
  }
  return fmt::format(
      "For the {}, the skill against the last value is {}, and is {}.", pooled.group.scope_name(),
      percent_range(pooled.skill),
      lost.empty() ? "above 0 at every horizon" : "not above 0 at horizon " + listed(lost));
}

std::string coverage_sentence(const GroupScores& pooled) {
  // With many districts, a miss too small to matter would be significant.
  constexpr double kLeast = 0.85, kMost = 0.95;
  const SerialEstimate& covered = pooled.pit_coverage;
  const char* verdict = covered.high < 0.9 && covered.value < kLeast ? ": that is too few"
                        : covered.low > 0.9 && covered.value > kMost ? ": that is too many"
                                                                     : "";
  return fmt::format("For the {}, 90% intervals hold {} of the counts, and {} by the PIT{}.",
                     pooled.group.scope_name(), fine_percent(pooled.means[score::kCoverage90]),
                     fine_percent(covered.value), verdict);
}

TextTable interval_score_table(const BacktestSummary& summary, score::Index first,
                               SerialEstimate GroupScores::*skill) {
  TextTable table{{"Of", "Horizon", "WIS", "Dispersion", "Too high", "Too low", "Baseline",
                   "Skill (95% interval)"}};
  for (const GroupScores& found : summary.groups) {
    if (found.forecasts == 0 || !is_shown(found.group, summary.record.units.size())) continue;
    std::vector<std::string>& row = table.rows.emplace_back(group_cells(found.group));
    for (std::size_t k = 0; k <= score::kBaselineWis - score::kWis; ++k)
      row.push_back(rounded(found.means[first + k], 4));
    row.push_back(percent_range(found.*skill));
  }
  return table;
}

TextTable log_score_table(const BacktestSummary& summary) {
  TextTable table{{"Of", "Horizon", "Forecasts", "Log score", "Plain 50%", "Plain 90%", "Plain 95%",
                   "PIT 50%", "PIT 90%", "PIT 95%"}};
  for (const GroupScores& found : summary.groups) {
    if (found.forecasts == 0 || !is_shown(found.group, summary.record.units.size())) continue;
    std::vector<std::string>& row = table.rows.emplace_back(group_cells(found.group));
    row.push_back(grouped(static_cast<double>(found.forecasts)));
    row.push_back(decimals(found.means[score::kLogScore], 4));
    for (std::size_t k = score::kCoverage50; k <= score::kPitCoverage95; ++k)
      row.push_back(fine_percent(found.means[k]));
  }
  return table;
}

TextTable pit_table(const BacktestSummary& summary) {
  TextTable table{{"Of", "Horizon"}};
  for (std::size_t bin = 1; bin <= kPitBins; ++bin)
    table.header.push_back("to " + decimals(static_cast<double>(bin) / kPitBins, 1));
  for (const GroupScores& found : summary.groups) {
    if (found.forecasts == 0 || !is_shown(found.group, summary.record.units.size())) continue;
    std::vector<std::string>& row = table.rows.emplace_back(group_cells(found.group));
    for (const double share : found.pit) row.push_back(decimals(100 * share, 1));
  }
  return table;
}

}  // namespace

std::size_t BacktestSummary::converged() const {
  return std::ranges::count(record.origins, true, &OriginForecast::converged);
}

std::size_t BacktestSummary::failed() const {
  return std::ranges::count_if(record.origins,
                               [](auto& origin) { return !origin.failure.empty(); });
}

std::string backtest_sentence(const BacktestSummary& summary) {
  const BacktestRecord& record = summary.record;
  const std::string span = record.origins.empty()
                               ? ""
                               : fmt::format(", from {} to {}", record.times[record.origins[0].row],
                                             record.times[record.origins.back().row]);
  return fmt::format("A backtest of the {} model on {}: {}{}, {} apart, each forecasting {}.",
                     summary.provenance.model, counted(record.units.size(), "unit"),
                     counted(record.origins.size(), "origin"), span,
                     counted(record.design.every, "row"), counted(record.design.horizon, "step"));
}

std::string backtest_headline(const BacktestSummary& summary) {
  const BacktestRecord& record = summary.record;
  return fmt::format("{} of {} converged, to R-hat {} and bulk ESS {}.", summary.converged(),
                     counted(record.origins.size(), "fit"), record.goal.rhat, record.goal.ess);
}

std::vector<std::string> backtest_problems(const BacktestSummary& summary) {
  const BacktestRecord& record = summary.record;
  std::vector<std::string> problems;
  if (record.origins.size() < record.planned) {
    problems.push_back(fmt::format(
        "Only {} of {} are done. Go on with `epiweave backtest --resume --out {}`.",
        record.origins.size(), counted(record.planned, "origin"), shell_word(summary.path)));
  }
  if (summary.converged() + summary.failed() < record.origins.size()) {
    const auto unconverged = [](const OriginForecast& origin) {
      return !origin.converged && origin.failure.empty();
    };
    problems.push_back(fmt::format("Fits have not converged at {}, and are scored all the same. {}",
                                   origins_where(record, unconverged),
                                   shortfall_sentences(summary)));
  }
  if (summary.failed() > 0) {
    const auto fails = [](const OriginForecast& origin) { return !origin.failure.empty(); };
    problems.push_back(fmt::format("Fits failed at {}, and are not scored. The first cause: {}",
                                   origins_where(record, fails),
                                   std::ranges::find_if(record.origins, fails)->failure));
  }
  return problems;
}

std::vector<std::string> backtest_findings(const BacktestSummary& summary) {
  const BacktestRecord& record = summary.record;
  std::vector<std::string> findings;
  const std::size_t steps = (record.origins.size() - summary.failed()) * record.design.horizon;
  for (const GroupScores& found : summary.groups) {
    if (found.group.horizon > 0 || !is_shown(found.group, record.units.size())) continue;
    if (!std::isnan(found.skill.value)) findings.push_back(skill_sentence(summary, found));
    if (found.forecasts > 0) findings.push_back(coverage_sentence(found));
    if (found.group.scope == Scope::kTotal && found.forecasts < steps) {
      findings.push_back(fmt::format("{} of {} totals are not scored, since a count is missing.",
                                     steps - found.forecasts, steps));
    }
  }
  if (record.design.future_covariates)
    findings.emplace_back("The forecasts knew the covariates of the times that they forecast.");
  return findings;
}

std::vector<std::string> group_cells(ScoreGroup group) {
  return {group.scope_name(), group.horizon > 0 ? std::to_string(group.horizon) : "all"};
}

std::string percent_range(const SerialEstimate& estimate, double scale) {
  if (std::isnan(estimate.low)) return fine_percent(estimate.value / scale);
  return fmt::format("{} ({} to {})", fine_percent(estimate.value / scale),
                     decimals(100 * estimate.low / scale, 1),
                     decimals(100 * estimate.high / scale, 1));
}

std::vector<TitledTable> backtest_tables(const BacktestSummary& summary) {
  return {{"The weighted interval score (lower is better), its three parts, and the last-value "
           "baseline's",
           interval_score_table(summary, score::kWis, &GroupScores::skill)},
          {"The same on the scale log(1 + count)",
           interval_score_table(summary, score::kLogWis, &GroupScores::log_skill)},
          {"The log score, and coverage: plain, which is high for small counts, and by the PIT",
           log_score_table(summary)}};
}

void print_backtest(std::ostream& out, const BacktestSummary& summary) {
  print_wrapped(out, "", backtest_sentence(summary));
  for (const auto& [title, table] : backtest_tables(summary)) print_aligned(out, title, table);
  print_aligned(out, "The PIT histogram, in percent: 10 in each for a calibrated forecast",
                pit_table(summary));
  print_bullets(out, "Findings", backtest_findings(summary));
  out << '\n' << backtest_headline(summary) << '\n';
  for (const std::string& problem : backtest_problems(summary)) print_wrapped(out, "  - ", problem);
}

void warn_if_unsound(std::ostream& out, const BacktestSummary& summary) {
  if (summary.sound()) return;
  out << printable(fmt::format("epiweave: warning: in {}, {} {}", summary.path,
                               backtest_headline(summary), join(backtest_problems(summary), " ")))
      << '\n';
}

}  // namespace epiweave
