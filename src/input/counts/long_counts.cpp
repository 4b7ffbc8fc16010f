// Tables with a row for each time and unit, or for each case.

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/error.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/spans.hpp"
#include "input/counts/unit_columns.hpp"
#include "input/numbers.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

/// The days of a column of plain numbers, which may have the time of day as a fraction.
std::optional<Times> numbered_days(const Table& table, std::size_t column,
                                   const std::vector<std::size_t>& rows) {
  // Larger numbers are a spreadsheet's dates, or 20110516.
  constexpr double kMostDays = 25'000;
  Times days;
  bool plain = false;
  for (const std::size_t row : rows) {
    const std::optional<double> day = table.try_number(row, column);
    if (!day || std::abs(*day) > kMostDays) return std::nullopt;
    plain = plain || !is_calendar_time(table.text(row, column));
    days.values.push_back(static_cast<std::int64_t>(std::floor(*day)));
  }
  return plain ? std::optional(days) : std::nullopt;
}

/// True for dates that are all Saturdays, or all Sundays under a heading that speaks of a start.
bool are_us_weeks(const Times& times, std::string_view heading) {
  const std::int64_t weekday = fold(heading).find("start") != std::string::npos ? 0 : 6;
  return times.kind == TimeKind::kDay && std::ranges::all_of(times.values, [&](std::int64_t day) {
           return day - sunday_of(day) == weekday;
         });
}

/// True if another column has a name for this unit alone, as Namibia is for the code NA.
bool has_own_name(const std::vector<std::vector<std::string>>& namings, std::size_t unit) {
  return std::ranges::any_of(namings, [&](const auto& names) {
    const std::string& name = names[unit];
    return !name.empty() && !is_not_available(name) && role_of(name) != Role::kUnknown &&
           std::ranges::count(names, name) == 1;
  });
}

}  // namespace

std::pair<CountSheet, RowGroups> SheetReader::sum_rows(std::string layout, const Times& times,
                                                       const RowGroups& units,
                                                       std::optional<std::size_t> count) {
  // Units are sorted, so that the order of the rows changes nothing.
  std::vector<std::string> labels = units.labels;
  std::ranges::sort(labels, natural_less);
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  std::vector<std::size_t> rank;
  for (const std::string& label : units.labels) {
    rank.push_back(std::ranges::lower_bound(labels, label, natural_less) - labels.begin());
  }
  Times distinct{times.kind, {}};
  std::unordered_map<std::int64_t, std::size_t> time_numbers;
  RowGroups cells{units.rows, {}, 0};
  cells.group.reserve(units.rows.size());
  for (std::size_t k = 0; k < units.rows.size(); ++k) {
    const auto [time, added] = time_numbers.try_emplace(times.values[k], time_numbers.size());
    if (added) distinct.values.push_back(times.values[k]);
    cells.group.push_back(time->second * labels.size() + rank[units.group[k]]);
  }
  CountSheet sheet = blank_sheet(std::move(layout), std::move(distinct), std::move(labels));
  cells.size = sheet.counts.size();
  for (std::size_t k = 0; k < cells.rows.size(); ++k) {
    const double cases = count ? count_at(cells.rows[k], *count) : 1;
    double& cell = sheet.counts[cells.group[k]];
    cell = cell == CountSheet::kAbsent ? cases : cell + cases;
    sheet.lists_zeros = sheet.lists_zeros || !(cases > 0);
  }
  return {std::move(sheet), std::move(cells)};
}

CountSheet SheetReader::read_long(const TimeColumns& time, const Columns& unit, std::size_t count) {
  std::vector<std::size_t> rows = timed_rows(time);
  check_spans(table_, time.main, rows, options_, reading_.notes);
  const Columns others = other_columns(time);
  RowGroups units = kept_units(std::move(rows), unit, others);
  if (unit.empty()) units.labels = {table_.header()[count]};
  if (const auto empty = std::ranges::find(units.labels, "");
      !unit.empty() && empty != units.labels.end()) {
    const Columns places = place_columns(table_, others);
    table_.reject(units.first_rows()[empty - units.labels.begin()], unit[0],
                  fmt::format("the unit is empty. {}eave such rows out with --where {}",
                              places.size() > 1
                                  ? "Name the units with " +
                                        unit_column_advice(table_, units.rows, places) + ", or l"
                                  : "L",
                              shell_word(table_.header()[unit[0]] + "!=")));
  }
  auto [sheet, cells] =
      sum_rows(unit.empty() ? "wide" : "long", row_times(time, units.rows), units, count);
  explain_repeats(sheet, cells, time, unit, count);
  warn_of_coarser_rows(units, unit);
  warn_of_subtotals(sheet, units, others);
  if (unit.empty() && others.size() > 1 && !options_.has("count-column")) {
    note(fmt::format("the counts are in {} (see --count-column)", cite(table_.header()[count])));
  } else if (!unit.empty() &&
             (others.size() > unit.size() + 1 || !role_of(table_.header()[unit[0]]))) {
    note(fmt::format(
        "the units are in {} and the counts in {}; no other column is used (see --unit-column and "
        "--count-column)",
        cite_some(headings_of(table_, unit)), cite(table_.header()[count])));
  }
  return std::move(sheet);
}

CountSheet SheetReader::read_line_list(TimeColumns time) {
  if (const auto dates = table_.find_all(Role::kDate);
      dates.size() > 1 && !options_.has("time-column")) {
    table_.reject_header(
        fmt::format("cases could be counted by {} or by {}. Choose with --time-column",
                    cite(table_.header()[dates[0]]), cite(table_.header()[dates[1]])));
  }
  const Columns others = other_columns(time);
  std::optional<std::size_t> count = named_column("count-column");
  if (!count) count = column_with_role(Role::kCount);
  if (!count) {
    // In a list of cases, a number may be the patient's, and a value that of a test.
    count = column_with_role(Role::kValue);
    if (count && (fold(table_.header()[*count]) == "number" ||
                  std::ranges::count(count_candidates(time), *count) == 0)) {
      warn(fmt::format("{} is not taken as the counts; if it holds them, use --count-column",
                       cite(table_.header()[*count])));
      count.reset();
    }
  }
  if (!count && options_.flag("cumulative")) {
    options_.reject("cumulative", "name the column of running totals with --count-column");
  }
  Columns unit = named_units();
  if (unit.empty()) {
    // Here an id or a name is the patient's, and `unit` may be a ward or a unit of measure.
    const Columns places = place_columns(table_, others);
    std::optional<std::size_t> place = column_with_role(Role::kPlace);
    if (place && std::ranges::count(places, *place) == 0 && !places.empty()) {
      Columns both = places;
      both.insert(both.begin(), *place);
      place = guess_unit_column(table_, time.main, both);
    } else if (!place && count) {
      place = guess_unit_column(table_, time.main, places);
    }
    if (place) unit = {*place};
  }

  time.spare.clear();
  std::vector<std::size_t> rows = timed_rows(time);
  if (const auto undated =
          std::erase_if(rows, [&](auto row) { return table_.missing(row, time.main); })) {
    warn(fmt::format("set aside {} without a time", how_many(undated, "row")));
  }
  if (rows.empty()) table_.reject_header("no row has a time");
  if (count) check_spans(table_, time.main, rows, options_, reading_.notes);
  RowGroups units = kept_units(std::move(rows), unit, others);
  Columns naming = place_columns(table_, others);
  std::erase_if(naming, [&](std::size_t column) { return std::ranges::count(unit, column) > 0; });
  const auto named = unit_namings(table_, units, naming);
  const bool by_country_code =
      count && std::ranges::all_of(units.labels, [](const std::string& label) {
        return label.size() == 2 && !is_digit(label[0]);
      });
  for (std::size_t k = 0; k < units.size; ++k) {
    std::string& label = units.labels[k];
    if (label == "NA" && (named.size() > 1 ? has_own_name(named, k) : by_country_code)) continue;
    if (label.empty() || is_not_available(label)) label = unit.empty() ? "cases" : "Unknown";
  }

  const std::string by = options_.choice("count-by", {"day", "week", "month"});
  std::optional<Role> heading = role_of(table_.header()[time.main]);
  const bool longer_than_days =
      time.year || heading == Role::kWeek || heading == Role::kMonth || heading == Role::kYear;
  const std::optional<Times> days = longer_than_days || by == "month"
                                        ? std::nullopt
                                        : numbered_days(table_, time.main, units.rows);
  if (days) heading = Role::kDay;
  Times times = days ? *days : read_times(table_, time, units.rows, options_);
  if (count && by == "week" && !options_.has("week-system") &&
      are_us_weeks(times, table_.header()[time.main])) {
    warn(
        "these seem to be weeks from Sunday to Saturday, but are put into ISO weeks. Use "
        "--week-system mmwr");
  }
  // Counts are first placed at their own times, to see which rows repeat.
  if (!count) times = counted_times(std::move(times), heading);
  auto [sheet, cells] = sum_rows("line-list", times, units, count);
  if (count) {
    explain_repeats(sheet, cells, time, unit, *count);
    warn_of_coarser_rows(units, unit);
    warn_of_subtotals(sheet, units, others);
  } else {
    sheet.counts_rows = true;
    doubt_line_list(sheet, time, unit);
    warn_of_shared_names(units, time, unit);
    std::ranges::replace(sheet.counts, CountSheet::kAbsent, 0.0);
  }
  note(fmt::format(
      "{} {} by the {} of {}, {} (see --count-column and --unit-column). The first and the last {} "
      "may be incomplete",
      count ? "added up " + cite(table_.header()[*count]) + " in" : "counted",
      how_many(units.rows.size(), "row"), by, cite(table_.header()[time.main]),
      unit.empty() ? "as one series" : "for each " + cite_some(headings_of(table_, unit)), by));
  return count_by(std::move(sheet), heading);
}

}  // namespace epiweave
