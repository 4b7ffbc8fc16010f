#pragma once

// Two backtests on the forecasts that both made. Districts share their good and bad weeks, so each
// origin counts as one term, and origins are not taken to be independent either.

#include "backtest/assessment.hpp"

namespace epiweave {

inline constexpr std::array kPairedScores{score::kLogScore, score::kWis, score::kLogWis};

struct PairedScore {
  double first = NAN, second = NAN;  ///< The means.
  SerialEstimate difference{};       ///< Second less first: below 0 if the second is better.
};

struct PairedGroup {
  ScoreGroup group;
  std::array<PairedScore, kPairedScores.size()> scores{};
};

struct PairedBacktests {
  std::size_t origins = 0;  ///< That both have a forecast for, like `horizon`.
  std::size_t horizon = 0;
  std::vector<PairedGroup> groups{};
};

/// Throws an InputError, whose message is the cause alone, if they share no origin, or differ in
/// their units or in a count that both forecast.
PairedBacktests pair_backtests(const BacktestRecord& first, const BacktestRecord& second);

}  // namespace epiweave
