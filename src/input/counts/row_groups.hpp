#pragma once

#include <string>
#include <vector>

#include "input/table.hpp"

namespace epiweave {

/// Some rows of a table, each in one of `size` groups: by unit, say, or by time and unit.
struct RowGroups {
  std::vector<std::size_t> rows;
  std::vector<std::size_t> group;  ///< For each of `rows`.
  std::size_t size = 0;
  std::vector<std::string> labels{};  ///< By group, where group_rows made them.

  /// True if some group has several rows.
  bool repeats() const;
  /// True if two rows of one group differ in this column.
  bool split_by(const Table& table, std::size_t column) const;
  /// The first row of each group, which must have one.
  std::vector<std::size_t> first_rows() const;
  /// The label of the group with the most rows.
  const std::string& commonest() const;
  /// The same groups, with only the rows that have `value` in this column.
  RowGroups where(const Table& table, std::size_t column, std::string_view value) const;
};

/// Groups rows by their cells in `columns`. A label joins those that are not empty: "Alder,
/// Norvale".
RowGroups group_rows(const Table& table, const std::vector<std::size_t>& rows,
                     const std::vector<std::size_t>& columns);

std::vector<std::size_t> every_row(const Table& table);

}  // namespace epiweave
