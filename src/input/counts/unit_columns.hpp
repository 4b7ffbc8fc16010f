#pragma once

// Which columns of a table name its units.

#include <optional>
#include <string>
#include <vector>

#include "input/counts/row_groups.hpp"

namespace epiweave {

/// The columns of --unit-column; none if it is not set.
std::vector<std::size_t> given_unit_columns(const Table& table, const Options& options);

/// Those of `columns` whose heading and cells suit the name or code of a place.
std::vector<std::size_t> place_columns(const Table& table, const std::vector<std::size_t>& columns);

/// The first of `columns` that is headed as an id, or else as a place, or else as a name.
std::optional<std::size_t> headed_as_unit(const Table& table,
                                          const std::vector<std::size_t>& columns);

/// The same for a table with a row for each time and unit, where the cells count too: a column of
/// row numbers or of units of measure gives way to a place.
std::optional<std::size_t> guess_unit_column(const Table& table, std::size_t time,
                                             const std::vector<std::size_t>& columns);

/// "--unit-column county,state": the one or two of `columns` that tell the most units apart.
std::string unit_column_advice(const Table& table, const std::vector<std::size_t>& rows,
                               const std::vector<std::size_t>& columns);

/// The labels of `units`, and then each list of other names that `columns` have for them.
std::vector<std::vector<std::string>> unit_namings(const Table& table, const RowGroups& units,
                                                   const std::vector<std::size_t>& columns);

/// The headings of `columns`.
std::vector<std::string> headings_of(const Table& table, const std::vector<std::size_t>& columns);

}  // namespace epiweave
