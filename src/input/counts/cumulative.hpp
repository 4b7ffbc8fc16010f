#pragma once

// Running totals.

#include <string>
#include <vector>

#include "input/counts/count_sheet.hpp"
#include "input/counts/time_axis.hpp"

namespace epiweave {

constexpr std::string_view kCumulativeAdvice =
    "the counts hardly ever fall, as running totals do. If that is what they are, use --cumulative";

bool looks_cumulative(const CountSheet& sheet);

/// Turns the running totals of `table` into new cases. A cell that is CountSheet::kAbsent stays so,
/// unless it comes before its unit's first row; `absent_is_missing` says what it will become.
void take_differences(CountTable& table, const TimeAxis& axis, bool absent_is_missing,
                      bool shows_first_row, std::vector<std::string>& notes);

}  // namespace epiweave
