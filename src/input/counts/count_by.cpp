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
  if (!sheet.is_line_list()) {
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
