#pragma once

#include <optional>
#include <string>
#include <vector>

#include "input/counts/count_sheet.hpp"

namespace epiweave {

/// For each label of each sheet, its position among the units; nothing if it is set aside.
using UnitColumns = std::vector<std::vector<std::optional<std::size_t>>>;

/// Fills `table.units` and `table.unit_table` from the sheets' labels and `listed`, the table
/// of `--units` or null.
UnitColumns match_units(const std::vector<CountSheet>& sheets, const UnitTable* listed,
                        CountReading& reading, CountTable& table);

}  // namespace epiweave
