#pragma once

#include <string>
#include <vector>

#include "input/counts.hpp"

namespace epiweave {

/// Notes what looks wrong in a finished table: gaps, empty rows at either end, and units that are
/// totals. Throws an InputError if every count is missing.
void check_counts(const CountTable& table, bool survstat, std::vector<std::string>& notes);

}  // namespace epiweave
