#include "input/counts/time_axis.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "input/limits.hpp"

namespace epiweave {
namespace {

Times all_times(const std::vector<CountSheet>& sheets) {
  Times all{sheets[0].times.kind, {}};
  for (const CountSheet& sheet : sheets) {
    if (sheet.times.kind != all.kind) {
      fail_input("{}: its times are {}, but those of {} are {}", sheet.source.file,
                 time_kind_name(sheet.times.kind), sheets[0].source.file, time_kind_name(all.kind));
    }
    if (sheet.numbering != sheets[0].numbering) {
      fail_input("{}: decimal years are numbered file by file, so join it to {} first",
                 sheet.source.file, sheets[0].source.file);
    }
    all.values.insert(all.values.end(), sheet.times.values.begin(), sheet.times.values.end());
  }
  std::sort(all.values.begin(), all.values.end());
  all.values.erase(std::unique(all.values.begin(), all.values.end()), all.values.end());
  return all;
}

/// The commonest distance between dates, which all others must be multiples of.
std::int64_t days_per_row(const std::vector<std::int64_t>& days, const std::string& file) {
  std::map<std::int64_t, std::size_t> gaps;
  for (std::size_t k = 1; k < days.size(); ++k) ++gaps[days[k] - days[k - 1]];
  if (gaps.empty()) return 1;
  const std::int64_t step = std::max_element(gaps.begin(), gaps.end(), [](auto a, auto b) {
                              return a.second < b.second;
                            })->first;
  for (std::size_t k = 1; k < days.size(); ++k) {
    if ((days[k] - days[k - 1]) % step == 0) continue;
    fail_input(
        "{}: the dates are not evenly spaced: most are {} days apart, but {} follows {}. If "
        "each row is one case or one report, use --count-by week; if weeks start on different days "
        "in different places, that serves too",
        file, step, time_label(TimeKind::kDay, days[k]), time_label(TimeKind::kDay, days[k - 1]));
  }
  return step;
}

std::int64_t given_time(const Options& options, std::string_view name, TimeKind kind) {
  if (kind == TimeKind::kNumber) return options.integer(name, INT32_MIN, INT32_MAX);
  Times time = parse_times(
      {options.text(name)}, kind == TimeKind::kWeek ? std::optional(Role::kWeek) : std::nullopt,
      options, [&](std::size_t, const std::string& cause) { options.reject(name, cause); });
  coarsen(time, kind);
  if (time.kind != kind) {
    options.reject(name, fmt::format("the times of the counts are {}", time_kind_name(kind)));
  }
  return time.values[0];
}

}  // namespace

std::optional<std::size_t> TimeAxis::row_of(std::int64_t time) const {
  if (time < first || time >= at(size)) return std::nullopt;
  return static_cast<std::size_t>((time - first) / step);
}

double TimeAxis::period() const {
  constexpr double kDaysInYear = 365.25;
  if (kind == TimeKind::kNumber) return numbered_period;
  if (kind == TimeKind::kMonth) return 12.0 / static_cast<double>(step);
  return kDaysInYear / static_cast<double>(kind == TimeKind::kWeek ? 7 : step);
}

std::string TimeAxis::interval() const {
  if (kind == TimeKind::kNumber) return "step";
  if (kind == TimeKind::kMonth) return "month";
  if (kind == TimeKind::kWeek || step == 7) return "week";
  return step == 1 ? "day" : fmt::format("{} days", step);
}

std::vector<bool> within_given_times(const Times& days, const Options& options) {
  std::vector<bool> inside(days.values.size(), true);
  for (const std::string_view name : {"first-time", "last-time"}) {
    if (!options.has(name)) continue;
    Times limit =
        parse_times({options.text(name)}, std::nullopt, options,
                    [&](std::size_t, const std::string& cause) { options.reject(name, cause); });
    Times own = days;
    // A date stands for the whole week or month that is counted.
    const std::string by = options.has("count-by") ? options.text("count-by") : "day";
    if (by != "day") coarsen(limit, by == "week" ? TimeKind::kWeek : TimeKind::kMonth);
    coarsen(own, limit.kind);
    for (std::size_t k = 0; k < inside.size() && own.kind == limit.kind; ++k) {
      const std::int64_t later = own.values[k] - limit.values[0];
      if (name == "first-time" ? later < 0 : later > 0) inside[k] = false;
    }
  }
  return inside;
}

TimeAxis find_time_axis(std::vector<CountSheet>& sheets, const Options& options) {
  const std::string& file = sheets[0].source.file;
  Times times = all_times(sheets);
  if (!sheets[0].summed) recognise_months(times);
  for (CountSheet& sheet : sheets) coarsen(sheet.times, times.kind);

  const std::string span = fmt::format("{} to {}", time_label(times.kind, times.values.front()),
                                       time_label(times.kind, times.values.back()));
  TimeAxis axis{times.kind, times.values.front()};
  std::int64_t last = times.values.back();
  const std::int64_t low =
      options.has("first-time") ? given_time(options, "first-time", times.kind) : axis.first;
  const std::int64_t high =
      options.has("last-time") ? given_time(options, "last-time", times.kind) : last;
  std::erase_if(times.values, [&](std::int64_t time) { return time < low || time > high; });
  if (times.values.empty()) {
    fail_input("{}: --first-time and --last-time leave none of the times, {}", file, span);
  }
  // Only the user knows how long the watch for cases lasted before the first and after the last.
  const bool open_ended = sheets[0].is_line_list() && !options.flag("cumulative");
  axis.heeds_first = open_ended || low >= axis.first;
  axis.heeds_last = open_ended || high <= last;
  if (sheets[0].summed) axis.step = sheets[0].days_per_row;
  if (sheets[0].numbering) axis.numbered_period = sheets[0].numbering->first;
  axis.first = times.values.front();
  if (open_ended) axis.first -= (axis.first - low) / axis.step * axis.step;
  last = open_ended ? high : times.values.back();
  if (times.kind == TimeKind::kDay && !sheets[0].summed)
    axis.step = days_per_row(times.values, file);
  axis.size = static_cast<std::size_t>((last - axis.first) / axis.step) + 1;
  if (axis.size > limits::kTimes) {
    fail_input("{}: the times from {} to {} make {} rows, past the limit of {}", file,
               time_label(axis.kind, axis.first), time_label(axis.kind, last), axis.size,
               limits::kTimes);
  }
  return axis;
}

}  // namespace epiweave
