#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace epiweave {

/// What one cell says of a time. Some forms can be settled only by the rest of their column.
struct TimeSpelling {
  enum class Form : std::uint8_t {
    kNumber,       ///< a. Perhaps 20110516, 201120 or a spreadsheet's day number.
    kDate,         ///< Year a, month b, day c.
    kWeek,         ///< Year a, week b.
    kMonth,        ///< Year a, month b.
    kWeekOrMonth,  ///< Year a, then b: 2011-05.
    kOpenDate,     ///< a/b/c as written: 05/06/2011.
  };
  Form form = Form::kNumber;
  std::int64_t a = 0;
  int b = 0;
  int c = 0;
};

/// Reads English and German spellings. The day of the week and the time of day are ignored.
std::optional<TimeSpelling> spell_time(std::string_view text);

/// 69 is 1969 and 68 is 2068, as in POSIX. A year with its century is left alone.
int full_year(std::int64_t year);

}  // namespace epiweave
