#include "models/two_component/model/calendar_terms.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "input/times.hpp"

namespace epiweave::two_component {
namespace {

constexpr std::int64_t kWeekDays = 7;

Times parsed_labels(const std::vector<std::string>& labels) {
  return parse_times(labels, std::nullopt, {}, [](std::size_t, const std::string& cause) {
    fail_input("cannot place the rows in the calendar: {}", cause);
  });
}

/// From 0 for Monday. Day 0 is a Thursday.
std::int64_t weekday_of(std::int64_t day) {
  return ((day + 3) % kWeekDays + kWeekDays) % kWeekDays;
}

/// The Western Easter Sunday, by Gauss's rule: the Sunday after the first full moon of spring.
std::int64_t easter_of(int year) {
  const int century = year / 100, cycle = year % 19;
  const int shift = 15 + (3 * century + 3) / 4 - (8 * century + 13) / 25;
  const int moon = (19 * cycle + shift) % 30;
  const std::int64_t full_moon =
      day_number({year, 3, 21}).value_or(0) + moon - (moon + cycle / 11) / 29;
  return sunday_of(full_moon) + kWeekDays;
}

/// Evenly spaced rows as spans of days. A numbered row counts as one day, at its number.
class RowDays {
 public:
  explicit RowDays(const std::vector<std::string>& labels) {
    const Times times = parsed_labels({labels[0], labels[1]});
    kind_ = times.kind;
    first_ = times.values[0];
    step_ = times.values[1] - first_;
  }

  bool dated() const { return kind_ != TimeKind::kNumber; }
  std::int64_t length() const { return start(1) - start(0); }
  std::int64_t middle(std::size_t row) const { return (start(row) + start(row + 1) - 1) / 2; }
  std::int64_t start(std::size_t row) const {
    const std::int64_t time = first_ + step_ * static_cast<std::int64_t>(row);
    if (kind_ == TimeKind::kWeek) return kWeekDays * time - weekday_of(0);
    if (kind_ != TimeKind::kMonth) return time;
    const int year = year_of(kind_, time);
    return day_number({year, static_cast<int>(time - month_number(year, 1)) + 1, 1}).value_or(0);
  }
  /// The ISO week of the row's middle, from 1.
  std::int64_t week(std::size_t row) const {
    const std::int64_t week = week_of(middle(row));
    return week - iso_week_number(year_of(TimeKind::kWeek, week), 1).value_or(0) + 1;
  }

 private:
  TimeKind kind_;
  std::int64_t first_, step_;
};

template <class Value>
std::vector<double> by_row(std::size_t steps, Value value) {
  std::vector<double> column(steps);
  for (std::size_t t = 1; t <= steps; ++t) column[t - 1] = static_cast<double>(value(t));
  return column;
}

/// A column of 0 and 1 for each of the groups first..last.
template <class Group>
void add_groups(Design& design, std::string_view stem, int first, int last, std::size_t steps,
                Group group) {
  const std::vector<double> groups = by_row(steps, group);
  for (int k = first; k <= last; ++k) {
    design.add(fmt::format("{} {}", stem, k),
               by_row(steps, [&](std::size_t t) { return groups[t - 1] == k; }));
  }
}

/// The seven effects sum to 0, so that the other rates are those of an average day.
void add_weekdays(Design& design, const RowDays& rows, std::size_t steps) {
  constexpr std::array kNames{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday"};
  for (std::int64_t k = 0; k < std::ssize(kNames); ++k) {
    design.add(rows.dated() ? kNames[k] : fmt::format("day {}", k),
               by_row(steps, [&](std::size_t t) {
                 const std::int64_t day = weekday_of(rows.start(t) - (rows.dated() ? 0 : 3));
                 return day == k ? 1 : day == kWeekDays - 1 ? -1 : 0;
               }));
  }
}

/// The row after a holiday has its late reports, and its low count as a lag.
void add_holidays(Design& design, const Data& data, const RowDays& rows, std::size_t steps) {
  std::vector<std::int64_t> days = parsed_labels(data.holidays).values;
  std::ranges::sort(days);
  const auto within = [&](std::size_t t) {
    return std::ranges::lower_bound(days, rows.start(t + 1)) -
           std::ranges::lower_bound(days, rows.start(t));
  };
  design.add("holiday", by_row(steps, within));
  design.add("after holiday", by_row(steps, [&](std::size_t t) { return within(t - 1); }));
}

/// The share of a row's working days that lie from 24 December to 1 January. It tells the years in
/// which the break costs a whole week from those in which it falls on weekends.
double christmas_share(const RowDays& rows, std::size_t row) {
  double working = 0, lost = 0;
  for (std::int64_t day = rows.start(row); day < rows.start(row + 1); ++day) {
    if (weekday_of(day) >= 5) continue;
    const Date date = date_of(day);
    working += 1;
    if ((date.month == 12 && date.day >= 24) || (date.month == 1 && date.day == 1)) lost += 1;
  }
  return lost / std::max(working, 1.0);
}

void add_time_of_year(CalendarTerms& terms, const RowDays& rows, double period, std::size_t steps) {
  if (!rows.dated()) {
    const int groups = static_cast<int>(std::min(std::ceil(period), 52.0));
    add_groups(terms.weeks, "part", 1, groups, steps, [&](std::size_t t) {
      return std::floor(std::fmod(static_cast<double>(t), period) * groups / period + 1e-9) + 1;
    });
  } else if (rows.length() >= 4 * kWeekDays) {
    add_groups(terms.weeks, "month", 1, 12, steps,
               [&](std::size_t t) { return date_of(rows.middle(t)).month; });
  } else {
    add_groups(terms.weeks, "week", 1, 53, steps, [&](std::size_t t) { return rows.week(t); });
    // From the week before Good Friday's to that after Corpus Christi's; week 0 ends on Easter.
    add_groups(terms.weeks, "easter", -1, 10, steps, [&](std::size_t t) {
      return week_of(rows.middle(t)) - week_of(easter_of(date_of(rows.middle(t)).year));
    });
    terms.days.add("year end", by_row(steps, [&](std::size_t t) {
                     return rows.week(t) == 1 || rows.week(t) >= 52;
                   }));
    terms.days.add("christmas",
                   by_row(steps, [&](std::size_t t) { return christmas_share(rows, t); }));
    terms.days.add("after christmas",
                   by_row(steps, [&](std::size_t t) { return christmas_share(rows, t - 1); }));
  }
}

}  // namespace

CalendarTerms calendar_terms(const Data& data, const Settings& settings, double period,
                             std::size_t steps) {
  CalendarTerms terms;
  if (!settings.calendar_effects && !settings.weekday_effects && data.holidays.empty())
    return terms;
  const RowDays rows(data.times);
  const bool daily = rows.length() == 1;
  if (settings.weekday_effects && !daily) {
    reject_setting("weekday-effects",
                   fmt::format("it needs a row for each day, and the rows start with {} and {}",
                               data.times[0], data.times[1]));
  }
  if (settings.weekday_effects || (settings.calendar_effects && daily && rows.dated()))
    add_weekdays(terms.days, rows, steps);
  if (!data.holidays.empty()) add_holidays(terms.days, data, rows, steps);
  if (settings.calendar_effects) add_time_of_year(terms, rows, period, steps);
  return terms;
}

}  // namespace epiweave::two_component
