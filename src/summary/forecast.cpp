#include "summary/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "base/csv.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

HubQuantiles quantiles_of_paths(std::vector<double> values) {
  // A path that exploded can end in NaN, which would also break the sort.
  std::ranges::replace_if(
      values, [](double value) { return std::isnan(value); }, INFINITY);
  std::ranges::sort(values);
  HubQuantiles quantiles{};
  for (std::size_t k = 0; k < kHubLevels.size(); ++k) {
    // The margin keeps a product such as 0.55 * 100 from rounding up past a whole number.
    const double rank = std::ceil(kHubLevels[k] * static_cast<double>(values.size()) - 1e-9);
    quantiles[k] = values[static_cast<std::size_t>(rank) - 1];
  }
  return quantiles;
}

std::optional<std::chrono::year_month_day> parse_date(const std::string& text) {
  const std::vector<std::string> parts = split(text, '-');
  if (text.size() != 10 || parts.size() != 3 || parts[0].size() != 4 || parts[1].size() != 2)
    return std::nullopt;
  const auto part = [&](std::size_t k) {
    return static_cast<int>(parse_integer(parts[k]).value_or(0));
  };
  const std::chrono::year_month_day day = std::chrono::year(part(0)) / part(1) / part(2);
  return day.ok() ? std::optional(day) : std::nullopt;
}

std::string date_text(std::chrono::year_month_day day) {
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
}

}  // namespace

double hub_quantile(const HubQuantiles& quantiles, double level) {
  return quantiles.at(std::ranges::find(kHubLevels, level) - kHubLevels.begin());
}

QuantileForecast forecast_quantiles(const Forecast& forecast) {
  if (forecast.paths.empty()) throw std::logic_error("the model forecast no paths");
  const std::size_t count = forecast.locations.size();
  QuantileForecast result{forecast.origin, forecast.times, {}, {"total", {}}};
  for (const std::string& location : forecast.locations) result.locations.push_back({location, {}});
  while (count > 1 && std::ranges::count(forecast.locations, result.total.location) > 0) {
    result.total.location += '_';
  }
  std::vector<double> values(forecast.paths.size());
  for (std::size_t step = 0; step < forecast.times.size(); ++step) {
    std::vector<double> totals(values.size());
    for (std::size_t location = 0; location < count; ++location) {
      for (std::size_t path = 0; path < values.size(); ++path) {
        values[path] = forecast.paths[path].at(step * count + location);
        totals[path] += values[path];
      }
      result.locations[location].steps.push_back(quantiles_of_paths(values));
    }
    result.total.steps.push_back(quantiles_of_paths(totals));
  }
  return result;
}

std::string end_date(const std::string& label) {
  namespace chrono = std::chrono;
  const bool week = label.size() == 8 && label[5] == 'W';
  if ((label.size() != 7 && !week) || label[4] != '-') return label;
  const auto year_number = parse_integer(label.substr(0, 4));
  const auto number = parse_integer(label.substr(label.size() - 2));
  if (!year_number || !number) return label;
  const chrono::year year(static_cast<int>(*year_number));
  chrono::year_month_day day = year / static_cast<int>(*number) / chrono::last;
  if (week) {
    // ISO week 1 holds 4 January, and weeks end on Sunday.
    const chrono::sys_days fourth = year / chrono::January / 4;
    day = fourth + (chrono::Sunday - chrono::weekday(fourth)) + chrono::weeks(*number - 1);
  }
  return date_text(day);
}

void end_weeks_on_saturday(QuantileForecast& forecast) {
  namespace chrono = std::chrono;
  const auto origin = parse_date(forecast.origin), next = parse_date(forecast.times.at(0));
  if (!origin || !next || chrono::sys_days(*next) - chrono::sys_days(*origin) != chrono::weeks(1))
    return;
  chrono::sys_days day = chrono::sys_days(*origin) + (chrono::Saturday - chrono::weekday(*origin));
  forecast.origin = date_text(day);
  for (std::string& time : forecast.times) time = date_text(day += chrono::weeks(1));
}

std::optional<std::int64_t> first_horizon(const QuantileForecast& forecast,
                                          const std::string& reference) {
  const auto place = [&](const std::string& label) -> std::optional<std::int64_t> {
    if (parse_integer(forecast.origin))
      return label.size() < 10 ? parse_integer(label) : std::nullopt;
    const auto day = parse_date(end_date(label));
    if (!day) return std::nullopt;
    const bool monthly = forecast.origin.size() == std::string_view("2011-05").size();
    if (!monthly) return std::chrono::sys_days(*day).time_since_epoch().count();
    return 12 * static_cast<int>(day->year()) + static_cast<unsigned>(day->month());
  };
  const auto origin = place(forecast.origin), next = place(forecast.times.at(0)),
             zero = place(reference);
  if (!origin || !next || !zero || *next == *origin || (*next - *zero) % (*next - *origin) != 0)
    return std::nullopt;
  return (*next - *zero) / (*next - *origin);
}

void write_hub_csv(std::ostream& out, const QuantileForecast& forecast, const std::string& target,
                   bool dates, std::int64_t first_horizon) {
  const auto time = [&](const std::string& label) { return dates ? end_date(label) : label; };
  const std::string origin = time(forecast.origin);
  const auto write = [&](const LocationForecast& place) {
    for (std::size_t step = 0; step < place.steps.size(); ++step) {
      const std::string end = time(forecast.times[step]);
      for (std::size_t k = 0; k < kHubLevels.size(); ++k) {
        write_csv_row(
            out, {origin, target, std::to_string(first_horizon + static_cast<std::int64_t>(step)),
                  place.location, end, "quantile", csv_number(kHubLevels[k]),
                  csv_number(place.steps[step][k])});
      }
    }
  };
  write_csv_row(out, {"reference_date", "target", "horizon", "location", "target_end_date",
                      "output_type", "output_type_id", "value"});
  for (const LocationForecast& place : forecast.locations) {
    if (place.location != forecast.total.location) write(place);
  }
  write(forecast.total);
}

}  // namespace epiweave
