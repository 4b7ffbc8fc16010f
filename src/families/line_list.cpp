#include "families/line_list.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/calendar.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kDateLength = 10;

/// Days since 1970.
std::optional<double> days_of(std::string_view text) {
  if (text.size() < kDateLength || text[4] != '-' || text[7] != '-') return {};
  const auto field = [&](std::size_t from, std::size_t length) {
    return static_cast<int>(parse_integer(text.substr(from, length)).value_or(0));
  };
  const auto date = day_number({field(0, 4), field(5, 2), field(8, 2)});
  if (!date) return {};
  auto days = static_cast<double>(*date);
  if (text.size() == kDateLength) return days;

  if (text.ends_with('Z')) text.remove_suffix(1);
  if (text.size() == kDateLength || (text[kDateLength] != ' ' && text[kDateLength] != 'T'))
    return {};
  const std::vector<std::string> parts = split(text.substr(kDateLength + 1), ':');
  if (parts.size() < 2 || parts.size() > 3) return {};
  double per_day = 24;
  for (const std::string& part : parts) {
    const std::optional<double> value = parse_real(part);
    if (!value || *value < 0 || *value >= (per_day == 24 ? 24 : 61)) return {};
    days += *value / per_day;
    per_day *= 60;
  }
  return days;
}

}  // namespace

EventClock::EventClock(const Table& table, std::size_t column) : table_(table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.missing(row, column)) continue;
    const std::optional<double> days = days_of(table.text(row, column));
    if (!days && !origin_) return;
    if (days && (!origin_ || *days < *origin_)) {
      origin_ = std::floor(*days);
      origin_text_ = table.text(row, column).substr(0, kDateLength);
    }
  }
}

double EventClock::time(std::size_t row, std::size_t column) const {
  if (table_.missing(row, column)) table_.reject(row, column, "the time is missing");
  if (!origin_) return table_.number(row, column);
  const std::string_view text = table_.text(row, column);
  const std::optional<double> days = days_of(text);
  if (!days) table_.reject(row, column, fmt::format("'{}' is not a date like 2011-05-16", text));
  return *days - *origin_;
}

double EventClock::option(const Options& options, std::string_view name, bool end_of_day) const {
  if (!origin_) return options.real(name);
  const std::string& text = options.text(name);
  const std::optional<double> days = days_of(text);
  if (!days) options.reject(name, fmt::format("the data are dates, and '{}' is not one", text));
  return *days - *origin_ + (end_of_day && text.size() == kDateLength ? 1 : 0);
}

std::optional<std::size_t> find_any(const Table& table, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (const auto column = table.find(name)) return column;
  }
  return {};
}

std::size_t column_of_any(const Table& table, const std::vector<std::string>& names) {
  if (const auto column = find_any(table, names)) return *column;
  fail_input("{}: no column is called {}; the columns are {}", table.file(), join(names, " or "),
             join(table.header(), ", "));
}

Places places_of(const UnitTable& units) {
  if (units.x.empty() && !units.lon.empty()) return {units.ids, units.lon, units.lat, true};
  return {units.ids, units.x, units.y, false};
}

std::string data_file(const Options& options, const std::string& alias) {
  if (options.has(alias) && options.has("counts")) {
    options.reject(alias, "it is another name for --counts; give only one of them");
  }
  if (options.list("counts").size() > 1) options.reject("counts", "this model reads one file");
  if (!options.has(alias) && !options.has("counts")) fail_input("--{} FILE is required", alias);
  return options.text(options.has(alias) ? alias : "counts");
}

std::vector<OptionSpec> data_file_options(const std::string& alias, const std::string& help) {
  std::vector<OptionSpec> specs{
      {alias, OptionSpec::Kind::kPath, "FILE", help},
      {"counts", OptionSpec::Kind::kPath, "FILE", "The same as --" + alias}};
  for (OptionSpec& spec : table_options()) specs.push_back(std::move(spec));
  return specs;
}

}  // namespace epiweave
