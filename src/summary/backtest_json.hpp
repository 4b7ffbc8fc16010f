#pragma once

// What the JSON of a backtest and of a comparison of backtests share.

#include "summary/backtest.hpp"
#include "summary/json.hpp"

namespace epiweave {

/// `horizon` is null for all horizons together.
inline SummaryJson group_json(ScoreGroup group) {
  return {{"scope", group.scope_name()},
          {"horizon", group.horizon > 0 ? SummaryJson(group.horizon) : SummaryJson()}};
}

/// How many origins there are, and what became of their fits.
inline SummaryJson origin_counts_json(const BacktestSummary& summary) {
  return {{"planned", summary.record.planned},
          {"done", summary.record.origins.size()},
          {"converged", summary.converged()},
          {"failed", summary.failed()}};
}

}  // namespace epiweave
