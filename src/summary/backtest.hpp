#pragma once

// A backtest as text, JSON and CSV, and the tables and sentences that its report shares.

#include <iosfwd>

#include "backtest/assessment.hpp"
#include "store/result.hpp"
#include "summary/words.hpp"

namespace epiweave {

struct BacktestSummary {
  std::string path;
  Provenance provenance;
  BacktestRecord record;
  std::vector<GroupScores> groups = assess_backtest(record);

  std::size_t converged() const;
  std::size_t failed() const;
  /// Whether it is finished, and every fit has converged.
  bool sound() const { return converged() == record.planned; }
};

/// The model, the origins and the horizons.
std::string backtest_sentence(const BacktestSummary& summary);
/// How many fits converged.
std::string backtest_headline(const BacktestSummary& summary);
/// What keeps it from being sound.
std::vector<std::string> backtest_problems(const BacktestSummary& summary);
/// What the scores say.
std::vector<std::string> backtest_findings(const BacktestSummary& summary);

struct TitledTable {
  std::string title;
  TextTable table;
};

/// With one unit, the total's rows say it all.
inline bool is_shown(ScoreGroup group, std::size_t units) {
  return units > 1 || group.scope == Scope::kTotal;
}
/// The scope and the horizon, with which a row starts.
std::vector<std::string> group_cells(ScoreGroup group);
/// Such as "12.5% (8.1% to 16.9%)", for an estimate divided by `scale`.
std::string percent_range(const SerialEstimate& estimate, double scale = 1);
/// Those of the interval score on both scales, and of the log score and coverage.
std::vector<TitledTable> backtest_tables(const BacktestSummary& summary);

void print_backtest(std::ostream& out, const BacktestSummary& summary);
void print_backtest_json(std::ostream& out, const BacktestSummary& summary);
void warn_if_unsound(std::ostream& out, const BacktestSummary& summary);

/// What `export_backtest` takes.
std::vector<std::string> backtest_export_names();
void export_backtest(std::ostream& out, const BacktestSummary& summary, const std::string& what);

/// Each of the others beside the first. Throws an InputError if one cannot be paired with it.
void print_backtest_comparison(std::ostream& out, const std::vector<BacktestSummary>& all);
void print_backtest_comparison_json(std::ostream& out, const std::vector<BacktestSummary>& all);

}  // namespace epiweave
