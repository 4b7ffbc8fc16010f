#pragma once

#include <optional>
#include <vector>

#include "input/table.hpp"

namespace epiweave {

/// Where `time` is one of a start and an end column, refuses rows that are longer than the interval
/// of --count-by, or without that option, rows of unlike lengths. Takes out of `rows` those that
/// --first-time and --last-time leave out.
void check_spans(const Table& table, std::size_t time, std::vector<std::size_t>& rows,
                 const Options& options, std::vector<std::string>& notes);

/// The column that ends what `column` starts, or that starts what it ends.
std::optional<std::size_t> other_end(const Table& table, std::size_t column);

}  // namespace epiweave
