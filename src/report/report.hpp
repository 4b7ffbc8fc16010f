#pragma once

#include <functional>
#include <optional>
#include <string>

#include "diagnostics/calibration.hpp"
#include "summary/backtest.hpp"
#include "summary/forecast.hpp"
#include "summary/summary.hpp"

namespace epiweave {

/// The draws of the element at a place in Draw::values.
using TraceReader = std::function<ChainDraws(std::size_t place)>;

/// One self-contained HTML page. It knows no model by name: each section appears if the fit has
/// the arrays for it. Its size is bounded, however many draws, times or edges there are.
std::string fit_report(const std::string& title, const FitSummary& summary,
                       const TraceReader& read_trace,
                       const std::optional<QuantileForecast>& forecast);

std::string study_report(const std::string& title, const Calibration& study);
std::string backtest_report(const std::string& title, const BacktestSummary& summary);

}  // namespace epiweave
