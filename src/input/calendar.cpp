#include "input/calendar.hpp"

#include <fmt/format.h>

#include <chrono>

namespace epiweave {
namespace {

std::int64_t floor_divide(std::int64_t value, std::int64_t divisor) {
  return value / divisor - (value % divisor < 0 ? 1 : 0);
}

std::int64_t days_since_1970(int year, unsigned month, unsigned day) {
  return std::chrono::sys_days(std::chrono::year(year) / std::chrono::month(month) /
                               std::chrono::day(day))
      .time_since_epoch()
      .count();
}

// In both systems the first week of a year is the one that holds 4 January. Day 0 is a Thursday.
std::int64_t first_iso_week(int year) {
  return week_of(days_since_1970(year, 1, 4));
}

std::int64_t first_mmwr_sunday(int year) {
  return sunday_of(days_since_1970(year, 1, 4));
}

}  // namespace

std::optional<std::int64_t> day_number(Date date) {
  if (date.year < 1 || date.year > 9999 || date.month < 1 || date.month > 12 || date.day < 1 ||
      date.day > 31) {
    return std::nullopt;
  }
  const std::int64_t day = days_since_1970(date.year, date.month, date.day);
  return date_of(day).day == date.day ? std::optional(day) : std::nullopt;
}

Date date_of(std::int64_t day) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

std::int64_t month_number(int year, int month) {
  return std::int64_t{12} * (year - 1970) + month - 1;
}

std::int64_t week_of(std::int64_t day) {
  return floor_divide(day + 3, 7);
}

std::int64_t sunday_of(std::int64_t day) {
  return 7 * floor_divide(day + 4, 7) - 4;
}

std::optional<std::int64_t> iso_week_number(int year, int week) {
  const std::int64_t number = first_iso_week(year) + week - 1;
  return week >= 1 && number < first_iso_week(year + 1) ? std::optional(number) : std::nullopt;
}

std::optional<std::int64_t> mmwr_week_start(int year, int week) {
  const std::int64_t day = first_mmwr_sunday(year) + std::int64_t{7} * (week - 1);
  return week >= 1 && day < first_mmwr_sunday(year + 1) ? std::optional(day) : std::nullopt;
}

int year_of(TimeKind kind, std::int64_t time) {
  if (kind == TimeKind::kMonth) return static_cast<int>(1970 + floor_divide(time, 12));
  return date_of(kind == TimeKind::kWeek ? 7 * time : time).year;  // A week goes by its Thursday.
}

std::string time_label(TimeKind kind, std::int64_t time) {
  if (kind == TimeKind::kNumber) return std::to_string(time);
  const int year = year_of(kind, time);
  if (kind == TimeKind::kWeek) {
    return fmt::format("{:04}-W{:02}", year, time - first_iso_week(year) + 1);
  }
  if (kind == TimeKind::kMonth) {
    return fmt::format("{:04}-{:02}", year, time - month_number(year, 1) + 1);
  }
  const Date date = date_of(time);
  return fmt::format("{:04}-{:02}-{:02}", year, date.month, date.day);
}

const char* time_kind_name(TimeKind kind) {
  constexpr const char* kNames[] = {"numbers", "dates", "weeks", "months"};
  return kNames[static_cast<int>(kind)];
}

}  // namespace epiweave
