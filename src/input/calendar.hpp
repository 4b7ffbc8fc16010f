#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace epiweave {

/// What a time's number counts: rows, or days, ISO weeks or months since the start of 1970.
enum class TimeKind : std::uint8_t { kNumber, kDay, kWeek, kMonth };

struct Date {
  int year = 0;
  int month = 0;
  int day = 0;
};

/// Nothing for a date that does not exist.
std::optional<std::int64_t> day_number(Date date);
Date date_of(std::int64_t day);
std::int64_t month_number(int year, int month);

/// Nothing for a week that the year does not have.
std::optional<std::int64_t> iso_week_number(int year, int week);
std::int64_t week_of(std::int64_t day);
/// The last Sunday that is not after `day`.
std::int64_t sunday_of(std::int64_t day);
/// The Sunday that starts a week of the US Centers for Disease Control.
std::optional<std::int64_t> mmwr_week_start(int year, int week);

/// For a week, the year that ISO 8601 gives it.
int year_of(TimeKind kind, std::int64_t time);
/// 7, 2011-05-16, 2011-W20 or 2011-05.
std::string time_label(TimeKind kind, std::int64_t time);
/// "numbers", "dates", "weeks" or "months".
const char* time_kind_name(TimeKind kind);

}  // namespace epiweave
