#pragma once

#include <string>
#include <vector>

#include "input/counts/count_sheet.hpp"

namespace epiweave {

/// The cases of all units at each time. A gap counts as 0.
std::vector<double> totals_by_row(const CountTable& table);

/// Notes what looks wrong in a finished table: gaps, empty rows at either end, weekly reports in
/// daily rows, and units that are totals. Throws an InputError if every count is missing.
void check_counts(const CountTable& table, const std::vector<CountSheet>& sheets,
                  std::vector<std::string>& notes);

}  // namespace epiweave
