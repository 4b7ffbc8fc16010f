#pragma once

// What is made from a result, by a command or by the installed library.

#include "run/progress.hpp"
#include "summary/forecast.hpp"
#include "summary/summary.hpp"

namespace epiweave {

inline constexpr std::int64_t kLongestHorizon = 1000;
inline constexpr std::size_t kReportHorizon = 8;

/// Without a seed, that of the fit.
QuantileForecast forecast_result(const Model& model, const Result& result, std::size_t horizon,
                                 std::optional<std::uint64_t> seed, std::size_t samples = 0);

/// What `write_export` takes for this result.
std::vector<std::string> export_names(const Result& result);
/// `all` is for draws: every recorded element.
void write_export(std::ostream& out, const Result& result, const FitSummary& summary,
                  const std::string& what, bool all);

/// Without a horizon it forecasts kReportHorizon steps, or says why it cannot.
std::string report_page(const std::string& title, const Result& result, const FitSummary& summary,
                        std::optional<std::size_t> horizon, Progress& progress);

}  // namespace epiweave
