#pragma once

#include <optional>
#include <vector>

#include "input/table.hpp"
#include "input/times.hpp"

namespace epiweave {

/// Times such as 1951.01923, as rows numbered from the start of their first year.
struct DecimalYears {
  Times times;
  double period = 0;
  double first_year = 0;
};

/// Nothing unless the column holds evenly spaced years with fractions.
std::optional<DecimalYears> read_decimal_years(const Table& table, std::size_t column,
                                               const std::vector<std::size_t>& rows);

}  // namespace epiweave
