#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "diagnostics/hub_quantiles.hpp"
#include "models/model.hpp"

namespace epiweave {

inline constexpr const char* kUsualTarget = "inc case";

struct LocationForecast {
  std::string location;
  std::vector<HubQuantiles> steps;
  /// [step][sample]. One sample is one simulated future, at every step and location.
  std::vector<std::vector<double>> samples{};
};

struct QuantileForecast {
  std::string origin;
  std::vector<std::string> times;
  std::vector<LocationForecast> locations;
  /// Of each path's sum over locations: quantiles do not add up. It is called `total`, with
  /// underscores added if one of several locations has that name.
  LocationForecast total;
};

/// Keeps `samples` of the paths too, evenly spread over them and so over the posterior.
QuantileForecast forecast_quantiles(const Forecast& forecast, std::size_t samples = 0);

/// The last day of a week or month, as 2011-05-22. Any other label is returned as it is.
std::string end_date(const std::string& label);

bool fitted_to_mmwr_weeks(const Options& options);
/// Labels each week of a forecast, which an MMWR fit knows by its Sunday, with its Saturday.
void end_weeks_on_saturday(QuantileForecast& forecast);

/// The horizon of the first step, if horizon 0 ends at `reference`: a date, or a time as the fit
/// labels it. Nothing if no step, past or future, ends there.
std::optional<std::int64_t> first_horizon(const QuantileForecast& forecast,
                                          const std::string& reference);

/// The hubverse's model-output table, with the origin as its reference date. With `dates`, weeks
/// and months become their last days.
void write_hub_csv(std::ostream& out, const QuantileForecast& forecast, const std::string& target,
                   bool dates, std::int64_t first_horizon = 1);
/// Its two parts, for a table of several forecasts.
void write_hub_header(std::ostream& out);
void write_hub_rows(std::ostream& out, const QuantileForecast& forecast, const std::string& target,
                    bool dates, std::int64_t first_horizon);

}  // namespace epiweave
