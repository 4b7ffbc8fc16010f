#pragma once

// From simulated futures to what a backtest keeps of them.

#include <span>

#include "backtest/record.hpp"
#include "models/model.hpp"

namespace epiweave {

/// A view of the counts of a tree.
struct CountRows {
  explicit CountRows(const Tree& data);

  /// A unit's counts by row, or with `units` their total, which is missing if any of them is.
  std::vector<double> series(std::size_t location) const;

  std::size_t units;
  std::span<const double> counts;
};

/// The last value of `past`, spread by all the changes that `past` shows over as many steps, each
/// taken both up and down, and cut off at 0. After missing values, it starts from the last that
/// there is, and so looks further ahead. NaN if there is no such change.
HubQuantiles last_value_baseline(std::span<const double> past, std::size_t steps);

/// The cells of OriginForecast, for a forecast made when `row` was the last.
std::vector<CellForecast> score_forecast(const Forecast& forecast, const CountRows& rows,
                                         std::size_t row);

}  // namespace epiweave
