#pragma once

// Finding the header among the titles and comments at the top of a file.

#include <optional>

#include "input/records.hpp"

namespace epiweave {

/// The row of the header, or of the first data if there is no header.
std::size_t find_header(const Records& records);
/// The row above the header in which a SurvStat export names its two axes.
std::optional<std::size_t> find_survstat_axes(const Records& records);

/// How many of the row's cells are words that head a column, such as `week` or `from`.
std::size_t known_headings(const Records& records, std::size_t row);
/// True if each cell that is not empty starts with a digit.
bool only_numbers(const Records& records, std::size_t row);
bool is_comment(const Records& records, std::size_t row, std::size_t table_width);

}  // namespace epiweave
