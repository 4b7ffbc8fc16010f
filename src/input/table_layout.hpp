#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/records.hpp"

namespace epiweave {

/// Where the table is among a file's records.
struct TableLayout {
  std::uint32_t header_row = 0;
  std::vector<std::string> header;  ///< One heading for each of `columns`.
  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> comments;  ///< Left out of `rows`, though as wide as the header.
  std::vector<std::uint32_t> columns;
  std::optional<std::uint32_t> row_names;  ///< A column that is not among `columns`.
  std::vector<std::string> survstat_axes;
  std::vector<std::string> notes;
};

/// Finds the header below any titles, and leaves out comments, footnotes, a closing total and
/// columns that hold nothing. Throws an InputError for an empty file or a ragged row.
TableLayout find_layout(const Records& records, char separator, const std::string& file);

}  // namespace epiweave
