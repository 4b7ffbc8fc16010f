#pragma once

#include <array>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "models/model.hpp"

namespace epiweave {

/// The levels that the forecast hubs ask for.
inline constexpr std::array<double, 23> kHubLevels{0.01, 0.025, 0.05, 0.1, 0.15, 0.2,   0.25, 0.3,
                                                   0.35, 0.4,   0.45, 0.5, 0.55, 0.6,   0.65, 0.7,
                                                   0.75, 0.8,   0.85, 0.9, 0.95, 0.975, 0.99};

using HubQuantiles = std::array<double, kHubLevels.size()>;

/// The quantile at `level`, which must be one of kHubLevels.
double hub_quantile(const HubQuantiles& quantiles, double level);

struct LocationForecast {
  std::string location;
  std::vector<HubQuantiles> steps;
};

struct QuantileForecast {
  std::string origin;
  std::vector<std::string> times;
  std::vector<LocationForecast> locations;
  /// Of each path's sum over locations: quantiles do not add up. It is called `total`, with
  /// underscores added if one of several locations has that name.
  LocationForecast total;
};

/// Each quantile is one of the simulated values, so those of counts are whole numbers.
QuantileForecast forecast_quantiles(const Forecast& forecast);

/// The last day of a week or month, as 2011-05-22. Any other label is returned as it is.
std::string end_date(const std::string& label);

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

}  // namespace epiweave
