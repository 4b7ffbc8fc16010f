// Tables with a row for each time and unit, or for each case.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "base/error.hpp"
#include "input/count_sheet.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

/// Where each row of a table goes in a sheet.
struct RowPlaces {
  Times times;
  std::vector<std::string> labels;
  std::vector<std::size_t> cells;
};

/// Units are sorted, so that the order of the rows changes nothing.
template <class LabelOf>
RowPlaces place_rows(const Times& times, const std::vector<std::size_t>& rows, LabelOf label_of) {
  LabelSet seen;
  std::vector<std::size_t> label_numbers;
  label_numbers.reserve(rows.size());
  for (const std::size_t row : rows) label_numbers.push_back(seen.add(label_of(row)));
  std::vector<std::size_t> order(seen.labels().size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return natural_less(seen.labels()[a], seen.labels()[b]);
  });
  RowPlaces places{{times.kind, {}}, {}, {}};
  std::vector<std::size_t> rank(order.size());
  for (const std::size_t label : order) {
    rank[label] = places.labels.size();
    places.labels.push_back(seen.labels()[label]);
  }
  std::unordered_map<std::int64_t, std::size_t> time_numbers;
  places.cells.reserve(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto [time, added] = time_numbers.try_emplace(times.values[k], time_numbers.size());
    if (added) places.times.values.push_back(times.values[k]);
    places.cells.push_back(time->second * order.size() + rank[label_numbers[k]]);
  }
  return places;
}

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

}  // namespace

CountSheet SheetReader::read_long(const TimeColumns& time, std::optional<std::size_t> unit,
                                  std::size_t count) {
  const std::vector<std::size_t> rows = timed_rows(time);
  const Times times = read_times(table_, time, rows, options_);
  const auto label_of = [&](std::size_t row) -> std::string_view {
    if (!unit) return table_.header()[count];
    if (table_.text(row, *unit).empty()) table_.reject(row, *unit, "the unit is empty");
    return table_.text(row, *unit);
  };
  RowPlaces places = place_rows(times, rows, label_of);
  CountSheet sheet =
      blank_sheet(unit ? "long" : "wide", std::move(places.times), std::move(places.labels));
  for (std::size_t k = 0; k < rows.size(); ++k) {
    double& cell = sheet.counts[places.cells[k]];
    if (cell != CountSheet::kAbsent) {
      const auto first = std::find(places.cells.begin(), places.cells.end(), places.cells[k]);
      table_.reject(rows[k], time.main,
                    fmt::format("the time {} is repeated for {} from line {}. To add such rows up, "
                                "use --count-by",
                                time_label(times.kind, times.values[k]), cite(label_of(rows[k])),
                                table_.line(rows[first - places.cells.begin()])));
    }
    cell = count_at(rows[k], count);
  }
  if (unit && (other_columns(time).size() > 2 || !role_of(table_.header()[*unit]))) {
    note(fmt::format("the units are in {} and the counts in {}; no other column is used",
                     cite(table_.header()[*unit]), cite(table_.header()[count])));
  }
  return sheet;
}

CountSheet SheetReader::read_line_list(TimeColumns time) {
  const std::string by = options_.choice("count-by", {"day", "week", "month"});
  const TimeKind kind = by == "day"    ? TimeKind::kDay
                        : by == "week" ? TimeKind::kWeek
                                       : TimeKind::kMonth;
  if (const auto dates = table_.find_all(Role::kDate);
      dates.size() > 1 && !options_.has("time-column")) {
    table_.reject_header(
        fmt::format("cases could be counted by {} or by {}. Choose with --time-column",
                    cite(table_.header()[dates[0]]), cite(table_.header()[dates[1]])));
  }
  // Here an id or a name is the patient's.
  std::optional<std::size_t> unit = named_column("unit-column");
  if (!unit) unit = column_with_role({Role::kPlace});
  std::optional<std::size_t> count = named_column("count-column");
  if (!count) count = column_with_role({Role::kCount});

  time.spare.clear();
  std::vector<std::size_t> rows = timed_rows(time);
  if (const auto undated =
          std::erase_if(rows, [&](auto row) { return table_.missing(row, time.main); })) {
    notes_.push_back(fmt::format("warning: {}: set aside {} without a time", table_.file(),
                                 how_many(undated, "row")));
  }
  if (rows.empty()) table_.reject_header("no row has a time");
  const std::optional<Role> heading = role_of(table_.header()[time.main]);
  const bool longer_than_days =
      time.year || heading == Role::kWeek || heading == Role::kMonth || heading == Role::kYear;
  const std::optional<Times> days = longer_than_days || kind == TimeKind::kMonth
                                        ? std::nullopt
                                        : numbered_days(table_, time.main, rows);
  Times times = days ? *days : read_times(table_, time, rows, options_);
  coarsen(times, kind);
  if (days && kind == TimeKind::kWeek) {
    note(fmt::format("took the numbers in {} as days; days 0 to 6 make week 0",
                     cite(table_.header()[time.main])));
    for (std::int64_t& day : times.values) day = day / 7 - (day % 7 < 0 ? 1 : 0);
  }
  const bool numbered_so = days || (times.kind == TimeKind::kNumber && heading == role_of(by));
  if (times.kind != kind && !numbered_so) {
    table_.reject(
        rows[0], time.main,
        fmt::format("{} cannot be counted by {}; name a column of dates with --time-column",
                    time_kind_name(times.kind), by));
  }

  RowPlaces places = place_rows(times, rows, [&](std::size_t row) -> std::string_view {
    return !unit ? "cases" : table_.missing(row, *unit) ? "Unknown" : table_.text(row, *unit);
  });
  CountSheet sheet = blank_sheet("line-list", std::move(places.times), std::move(places.labels));
  std::fill(sheet.counts.begin(), sheet.counts.end(), 0);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    sheet.counts[places.cells[k]] += count ? count_at(rows[k], *count) : 1;
  }
  note(fmt::format(
      "{} {} by the {} of {}, {}. The first and the last {} may be incomplete",
      count ? "added up " + cite(table_.header()[*count]) + " in" : "counted",
      how_many(rows.size(), "row"), by, cite(table_.header()[time.main]),
      unit ? "for each " + cite(table_.header()[*unit]) : "as one series (see --unit-column)", by));
  return sheet;
}

}  // namespace epiweave
