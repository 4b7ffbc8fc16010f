// --count-by: from a file's own times to days, weeks or months.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "input/counts/count_sheet.hpp"

namespace epiweave {

Times SheetReader::counted_times(Times times, std::optional<Role> numbered) {
  const std::string by = options_.choice("count-by", {"day", "week", "month"});
  if (times.kind == TimeKind::kNumber && numbered == role_of(by)) return times;
  if (times.kind == TimeKind::kNumber && numbered == Role::kDay && by == "week") {
    note("took the times as days; days 0 to 6 make week 0");
    for (std::int64_t& day : times.values) day = day / 7 - (day % 7 < 0 ? 1 : 0);
    return times;
  }
  if (times.kind == TimeKind::kDay && by == "week" && has_mmwr_weeks(options_)) {
    for (std::int64_t& day : times.values) day = sunday_of(day);
    return times;
  }
  const TimeKind kind = by == "day"    ? TimeKind::kDay
                        : by == "week" ? TimeKind::kWeek
                                       : TimeKind::kMonth;
  coarsen(times, kind);
  if (times.kind != kind) {
    fail_input("{}: {} cannot be counted by {}; name a column of dates with --time-column",
               table_.file(), time_kind_name(times.kind), by);
  }
  return times;
}

void SheetReader::keep_ends_of_weeks(CountSheet& sheet) {
  if (sheet.times.kind != TimeKind::kDay) return;
  use("seven-day-sums");
  const bool mmwr = has_mmwr_weeks(options_);
  const auto units = std::ssize(sheet.labels);
  std::vector<std::int64_t> days;
  std::vector<double> counts;
  auto row = sheet.counts.begin();
  for (const std::int64_t day : sheet.times.values) {
    if (day - sunday_of(day) == (mmwr ? 6 : 0)) {
      days.push_back(day);
      counts.insert(counts.end(), row, row + units);
    }
    row += units;
  }
  const char* weekday = mmwr ? "Saturday" : "Sunday";
  if (days.empty()) {
    options_.reject("seven-day-sums", fmt::format("no date of {} is a {}", table_.file(), weekday));
  }
  note(fmt::format("took the seven-day sum of each {} for its week", weekday));
  sheet.times.values = std::move(days);
  sheet.counts = std::move(counts);
}

void SheetReader::warn_of_partial_ends(const Times& days) {
  // Another file may have the rest of an interval, and where days are skipped, so may the ends be.
  constexpr std::size_t kLeastDays = 28;
  const std::int64_t first = days.values.front(), last = days.values.back();
  if (days.kind != TimeKind::kDay || days.values.size() < kLeastDays ||
      last - first >= std::ssize(days.values) || options_.list("counts").size() > 1) {
    return;
  }
  const Times around = counted_times({days.kind, {first - 1, first, last, last + 1}}, std::nullopt);
  const std::int64_t step = around.kind == TimeKind::kDay ? 7 : 1;
  const auto warn_of = [&](std::string_view end, std::int64_t day, std::int64_t whole) {
    warn(fmt::format(
        "the {0} {1} is incomplete, since the {0} day is {2}. To leave it out, use --{0}-time {3}",
        end, options_.text("count-by"), time_label(days.kind, day),
        time_label(around.kind, whole)));
  };
  if (!options_.has("first-time") && around.values[0] == around.values[1] &&
      !options_.flag("cumulative"))
    warn_of("first", first, around.values[1] + step);
  if (!options_.has("last-time") && around.values[2] == around.values[3])
    warn_of("last", last, around.values[2] - step);
}

CountSheet SheetReader::count_by(CountSheet sheet, std::optional<Role> numbered) {
  if (!options_.has("count-by")) return sheet;
  use("count-by");
  const std::string by = options_.choice("count-by", {"day", "week", "month"});
  sheet.summed = true;
  if (sheet.times.kind == TimeKind::kDay && by == "week" && has_mmwr_weeks(options_)) {
    sheet.days_per_row = 7;
  }
  if (sheet.counts_rows) return sheet;
  note_running_totals(sheet);
  if (options_.flag("seven-day-sums")) {
    keep_ends_of_weeks(sheet);
  } else if (!sheet.is_line_list()) {
    note(fmt::format("added up the counts by {0}. The first and the last {0} may be incomplete",
                     by));
  }

  const std::vector<std::int64_t> own = sheet.times.values;
  std::vector<std::size_t> order(own.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t row) { return own[row]; });
  if (sheet.times.kind == TimeKind::kDay && own.size() > 3 && by != "month") {
    std::int64_t closest = INT64_MAX;
    for (std::size_t k = 1; k < own.size(); ++k) {
      closest = std::min(closest, own[order[k]] - own[order[k - 1]]);
    }
    if (closest >= (by == "day" ? 7 : 28)) {
      warn(
          fmt::format("the dates are at least {} days apart, so most {}s have no row. Use "
                      "--count-by {}",
                      closest, by, closest >= 28 ? "month" : "week"));
    }
  }

  const Times coarse = counted_times(sheet.times, numbered);
  Times ascending = sheet.times;
  std::ranges::sort(ascending.values);
  warn_of_partial_ends(ascending);
  const std::size_t units = sheet.labels.size();
  const bool cumulative = options_.flag("cumulative");
  std::vector<double> counts;
  sheet.times = {coarse.kind, {}};
  for (const std::size_t row : order) {
    if (sheet.times.values.empty() || sheet.times.values.back() != coarse.values[row]) {
      sheet.times.values.push_back(coarse.values[row]);
      counts.resize(counts.size() + units, CountSheet::kAbsent);
    }
    for (std::size_t unit = 0; unit < units; ++unit) {
      const double count = sheet.counts[row * units + unit];
      double& cell = counts[counts.size() - units + unit];
      if (count == CountSheet::kAbsent) continue;
      // The running total of an interval is its last.
      cell = cell == CountSheet::kAbsent || cumulative ? count : cell + count;
    }
  }
  sheet.counts = std::move(counts);
  return sheet;
}

}  // namespace epiweave
