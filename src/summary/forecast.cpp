#include "summary/forecast.hpp"

#include <fmt/format.h>

#include <chrono>
#include <stdexcept>

#include "backtest/record.hpp"
#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

void add_step(LocationForecast& place, const std::vector<double>& values, std::size_t samples) {
  place.steps.push_back(hub_quantiles_of(values));
  if (samples == 0) return;
  std::vector<double>& kept = place.samples.emplace_back();
  for (std::size_t k = 0; k < samples; ++k) kept.push_back(values[k * values.size() / samples]);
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

QuantileForecast forecast_quantiles(const Forecast& forecast, std::size_t samples) {
  if (forecast.paths.empty()) throw std::logic_error("the model forecast no paths");
  if (samples > forecast.paths.size()) {
    reject_setting("samples",
                   fmt::format("this fit simulates {} futures, so it can be at most that",
                               forecast.paths.size()));
  }
  const std::size_t count = forecast.locations.size();
  QuantileForecast result{
      forecast.origin, forecast.times, {}, {name_of_total(forecast.locations), {}}};
  for (const std::string& location : forecast.locations) result.locations.push_back({location, {}});
  std::vector<double> values(forecast.paths.size());
  for (std::size_t step = 0; step < forecast.times.size(); ++step) {
    std::vector<double> totals(values.size());
    for (std::size_t location = 0; location < count; ++location) {
      for (std::size_t path = 0; path < values.size(); ++path) {
        values[path] = forecast.paths[path].at(step * count + location);
        totals[path] += values[path];
      }
      add_step(result.locations[location], values, samples);
    }
    add_step(result.total, totals, samples);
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

bool fitted_to_mmwr_weeks(const Options& options) {
  return options.has("week-system") && lowercase(options.text("week-system")) == "mmwr";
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
  write_hub_header(out);
  write_hub_rows(out, forecast, target, dates, first_horizon);
}

void write_hub_header(std::ostream& out) {
  write_csv_row(out, {"reference_date", "target", "horizon", "location", "target_end_date",
                      "output_type", "output_type_id", "value"});
}

void write_hub_rows(std::ostream& out, const QuantileForecast& forecast, const std::string& target,
                    bool dates, std::int64_t first_horizon) {
  const auto time = [&](const std::string& label) { return dates ? end_date(label) : label; };
  const std::string origin = time(forecast.origin);
  const auto write = [&](const LocationForecast& place) {
    for (std::size_t step = 0; step < place.steps.size(); ++step) {
      const std::string horizon = std::to_string(first_horizon + static_cast<std::int64_t>(step));
      const std::string end = time(forecast.times[step]);
      const auto row = [&](const char* type, const std::string& id, double value) {
        write_csv_row(out,
                      {origin, target, horizon, place.location, end, type, id, csv_number(value)});
      };
      for (std::size_t k = 0; k < kHubLevels.size(); ++k)
        row("quantile", csv_number(kHubLevels[k]), place.steps[step][k]);
      if (place.samples.empty()) continue;
      for (std::size_t k = 0; k < place.samples[step].size(); ++k)
        row("sample", std::to_string(k + 1), place.samples[step][k]);
    }
  };
  for (const LocationForecast& place : forecast.locations) {
    if (place.location != forecast.total.location) write(place);
  }
  write(forecast.total);
}

}  // namespace epiweave
