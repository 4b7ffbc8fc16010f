#include "input/times.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {
namespace {

using TimeForm = TimeSpelling::Form;

constexpr std::int64_t kSpreadsheet1970 = 25'569;

/// Plain numbers that are dates in disguise: 20110516, 201120, or a spreadsheet's 40679.
void unpack_numbers(std::vector<TimeSpelling>& times) {
  const auto all = [&](auto fits) {
    return std::all_of(times.begin(), times.end(), [&](const TimeSpelling& time) {
      return time.form == TimeForm::kNumber && fits(time.a);
    });
  };
  const auto is_year = [](std::int64_t year) { return year >= 1800 && year < 2200; };
  const auto digits = [](std::int64_t value) { return static_cast<int>(value % 100); };
  if (all([&](std::int64_t n) { return is_year(n / 10000); })) {
    for (TimeSpelling& t : times)
      t = {TimeForm::kDate, t.a / 10000, digits(t.a / 100), digits(t.a)};
  } else if (all([&](std::int64_t n) {
               return is_year(n / 100) && n % 100 >= 1 && n % 100 <= 53;
             })) {
    for (TimeSpelling& t : times) t = {TimeForm::kWeekOrMonth, t.a / 100, digits(t.a)};
  } else if (all([](std::int64_t n) { return n >= kSpreadsheet1970 && n < 60'000; })) {
    // Smaller ones may be R's day numbers, which start in 1970.
    for (TimeSpelling& time : times) {
      const Date date = date_of(time.a - kSpreadsheet1970);
      time = {TimeForm::kDate, date.year, date.month, date.day};
    }
  }
}

void settle_weeks_or_months(std::vector<TimeSpelling>& times, std::optional<Role> heading) {
  const bool past_twelve = std::any_of(times.begin(), times.end(), [](const TimeSpelling& time) {
    return time.form == TimeForm::kWeekOrMonth && time.b > 12;
  });
  const bool weeks = heading == Role::kWeek || (past_twelve && heading != Role::kMonth);
  for (TimeSpelling& time : times) {
    if (time.form == TimeForm::kWeekOrMonth) time.form = weeks ? TimeForm::kWeek : TimeForm::kMonth;
  }
}

void settle_date_order(std::vector<TimeSpelling>& times, const std::vector<std::string>& texts,
                       const Options& options, const RejectTime& reject) {
  std::string order;
  std::optional<std::size_t> doubtful;
  for (std::size_t k = 0; k < times.size() && order.empty(); ++k) {
    const TimeSpelling& time = times[k];
    if (time.form != TimeForm::kOpenDate) continue;
    if (time.b > 12) {
      order = "mdy";
    } else if (time.a > 12 || texts[k].find_first_of("/- ") > texts[k].find('.')) {
      order = "dmy";  // No one puts the month first with dots.
    } else if (time.a != time.b && !doubtful) {
      doubtful = k;
    }
  }
  if (options.has("date-order")) order = options.choice("date-order", {"dmy", "mdy", "ymd"});
  if (order.empty() && doubtful) {
    reject(*doubtful, cite(texts[*doubtful]) +
                          " may have the day or the month first, and no other date settles it. Use "
                          "--date-order dmy or --date-order mdy");
  }
  for (TimeSpelling& time : times) {
    if (time.form != TimeForm::kOpenDate) continue;
    const int first = static_cast<int>(time.a);
    if (order == "ymd") {
      time = {TimeForm::kDate, full_year(first), time.b, time.c};
    } else if (order == "mdy") {
      time = {TimeForm::kDate, full_year(time.c), first, time.b};
    } else {
      time = {TimeForm::kDate, full_year(time.c), time.b, first};
    }
  }
}

struct PlacedTime {
  TimeKind kind;
  std::optional<std::int64_t> value;
};

PlacedTime place_time(const TimeSpelling& time, bool mmwr) {
  if (time.form == TimeForm::kNumber) return {TimeKind::kNumber, time.a};
  const int year = static_cast<int>(time.a);
  if (year < 1000 || year > 2999) return {TimeKind::kDay, std::nullopt};
  if (time.form == TimeForm::kDate) return {TimeKind::kDay, day_number({year, time.b, time.c})};
  if (time.form == TimeForm::kWeek) {
    return mmwr ? PlacedTime{TimeKind::kDay, mmwr_week_start(year, time.b)}
                : PlacedTime{TimeKind::kWeek, iso_week_number(year, time.b)};
  }
  if (time.b < 1 || time.b > 12) return {TimeKind::kMonth, std::nullopt};
  return {TimeKind::kMonth, month_number(year, time.b)};
}

}  // namespace

Times parse_times(const std::vector<std::string>& texts, std::optional<Role> heading,
                  const Options& options, const RejectTime& reject) {
  std::vector<TimeSpelling> spellings;
  for (std::size_t k = 0; k < texts.size(); ++k) {
    const std::optional<TimeSpelling> spelling = spell_time(texts[k]);
    if (!spelling) {
      reject(k, texts[k].empty() ? "the time is empty"
                                 : cite(texts[k]) +
                                       " is not a time such as 7, 2011-W20, 2011-05 "
                                       "or 2011-05-16");
    }
    spellings.push_back(spelling.value_or(TimeSpelling{}));
  }
  unpack_numbers(spellings);
  settle_weeks_or_months(spellings, heading);
  settle_date_order(spellings, texts, options, reject);

  const bool mmwr =
      options.has("week-system") && options.choice("week-system", {"iso", "mmwr"}) == "mmwr";
  Times times;
  for (std::size_t k = 0; k < texts.size(); ++k) {
    const TimeSpelling& spelling = spellings[k];
    const auto [kind, value] = place_time(spelling, mmwr);
    if (!value && spelling.form == TimeForm::kWeek && spelling.b == 53 && !mmwr) {
      reject(k,
             fmt::format("{} has no ISO week 53. For US weeks use --week-system mmwr; and 1 to 3 "
                         "January may belong to week 53 of the year before",
                         spelling.a));
    }
    if (!value) reject(k, cite(texts[k]) + " is not in the calendar");
    if (k == 0) times.kind = kind;
    if (kind != times.kind) {
      reject(k,
             fmt::format("{} and {} are different kinds of time", cite(texts[k]), cite(texts[0])));
    }
    times.values.push_back(value.value_or(0));
  }
  return times;
}

void recognise_months(Times& times) {
  if (times.kind != TimeKind::kDay || times.values.empty()) return;
  const std::int64_t first = times.values[0];
  const auto all = [&](auto fits) {
    return std::all_of(times.values.begin(), times.values.end(), fits);
  };
  if (all([&](std::int64_t day) { return day == first; })) return;
  if (all([&](std::int64_t day) { return date_of(day).day == date_of(first).day; }) ||
      all([](std::int64_t day) { return date_of(day + 1).day == 1; })) {
    coarsen(times, TimeKind::kMonth);
  }
}

void coarsen(Times& times, TimeKind kind) {
  if (times.kind != TimeKind::kDay || (kind != TimeKind::kWeek && kind != TimeKind::kMonth)) return;
  for (std::int64_t& time : times.values) {
    time = kind == TimeKind::kWeek ? week_of(time)
                                   : month_number(date_of(time).year, date_of(time).month);
  }
  times.kind = kind;
}

std::vector<std::string> times_after(const std::vector<std::string>& times, std::size_t count) {
  std::vector<std::string> labels;
  if (const auto number = parse_integer(times.empty() ? "-1" : times.back())) {
    while (labels.size() < count)
      labels.push_back(std::to_string(*number + 1 + std::ssize(labels)));
    return labels;
  }
  const std::vector<std::string> tail(times.end() - std::min<std::ptrdiff_t>(2, std::ssize(times)),
                                      times.end());
  const Times last = parse_times(tail, std::nullopt, {}, [](std::size_t, const std::string& cause) {
    fail_input("cannot continue the times: {}", cause);
  });
  std::int64_t time = last.values.back();
  const std::int64_t step = last.values.size() == 2 ? last.values[1] - last.values[0] : 1;
  while (labels.size() < count) labels.push_back(time_label(last.kind, time += step));
  return labels;
}

}  // namespace epiweave
