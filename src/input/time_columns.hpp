#pragma once

#include <optional>
#include <vector>

#include "base/options.hpp"
#include "input/table.hpp"
#include "input/times.hpp"

namespace epiweave {

/// The columns that together give a row's time.
struct TimeColumns {
  std::size_t main = 0;  ///< With `year`, the week or the month.
  std::optional<std::size_t> year{};
  std::optional<std::size_t> day{};
  std::vector<std::size_t> spare{};  ///< Other columns that say the same in another way.

  bool contains(std::size_t column) const;
};

/// Goes by the headings, and otherwise takes the first column, which may be R's row names.
TimeColumns find_time_columns(Table& table);

/// The times of `rows`.
Times read_times(const Table& table, const TimeColumns& columns,
                 const std::vector<std::size_t>& rows, const Options& options);

/// The times of every row, from one column: for dated events.
Times read_times(const Table& table, std::size_t column, const Options& options);

/// True for a week, month or date, as opposed to a plain number or other text.
bool is_calendar_time(std::string_view text);

}  // namespace epiweave
