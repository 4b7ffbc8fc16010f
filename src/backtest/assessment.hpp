#pragma once

// A backtest's scores, of single forecasts and by horizon.

#include "backtest/record.hpp"
#include "diagnostics/serial_ratio.hpp"

namespace epiweave {

namespace score {

/// Places in Scores. Each interval score is followed by its parts and the baseline's.
enum Index : std::uint8_t {
  kLogScore,
  kWis,
  kDispersion,
  kOverprediction,
  kUnderprediction,
  kBaselineWis,
  kLogWis,
  kLogDispersion,
  kLogOverprediction,
  kLogUnderprediction,
  kBaselineLogWis,
  /// Whether the count lies between the quantiles, their ends included.
  kCoverage50,
  kCoverage90,
  kCoverage95,
  /// How much of its PIT lies between their levels, which a right forecast meets however discrete.
  kPitCoverage50,
  kPitCoverage90,
  kPitCoverage95,
};

/// As JSON and CSV name them.
inline constexpr std::array kNames{"log_score",
                                   "wis",
                                   "dispersion",
                                   "overprediction",
                                   "underprediction",
                                   "baseline_wis",
                                   "log_wis",
                                   "log_dispersion",
                                   "log_overprediction",
                                   "log_underprediction",
                                   "baseline_log_wis",
                                   "coverage_50",
                                   "coverage_90",
                                   "coverage_95",
                                   "pit_coverage_50",
                                   "pit_coverage_90",
                                   "pit_coverage_95"};

}  // namespace score

/// NaN where undefined.
using Scores = std::array<double, score::kNames.size()>;

Scores scores_of(const CellForecast& cell);

enum class Scope : std::uint8_t { kDistricts, kTotal };

/// The forecasts that a row of a table pools.
struct ScoreGroup {
  Scope scope = Scope::kDistricts;
  std::size_t horizon = 0;  ///< From 1; 0 for all.

  const char* scope_name() const { return scope == Scope::kTotal ? "total" : "districts"; }
  /// Whether it holds a cell of a backtest of so many units.
  bool holds(std::size_t step, std::size_t location, std::size_t units) const {
    return (horizon == 0 || horizon == step + 1) && (location == units) == (scope == Scope::kTotal);
  }
};

/// For districts and then the total: each horizon, and then all of them.
std::vector<ScoreGroup> score_groups(std::size_t horizon);

inline constexpr std::size_t kPitBins = 10;

struct GroupScores {
  ScoreGroup group;
  std::size_t forecasts = 0;  ///< Those whose count is not missing.
  Scores means{};
  /// 1 - the mean interval score over the baseline's, of the forecasts that both made. It has no
  /// p-value.
  SerialEstimate skill{}, log_skill{};
  SerialEstimate pit_coverage{};       ///< At 90%.
  std::array<double, kPitBins> pit{};  ///< The share in each tenth.
};

/// One for each of score_groups.
std::vector<GroupScores> assess_backtest(const BacktestRecord& record);

/// How many origins in a row forecast the same times, as serial_ratio takes it.
inline std::size_t origin_overlap(std::size_t horizon, std::size_t every) {
  return (horizon + every - 1) / every;
}

}  // namespace epiweave
