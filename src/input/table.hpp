#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

/// A delimited file as users save it, decoded to UTF-8, trimmed and rectangular, without title
/// rows, blank rows or R's row names. Every reader starts from one of these.
class Table {
 public:
  const std::string& file() const;
  const std::vector<std::string>& header() const;
  std::size_t rows() const;
  std::size_t columns() const;

  /// Finds a column by name, in any case. `column` throws an InputError if there is none.
  std::optional<std::size_t> find(std::string_view name) const;
  std::size_t column(std::string_view name) const;

  std::string_view text(std::size_t row, std::size_t column) const;
  /// True for an empty cell or NA.
  bool missing(std::size_t row, std::size_t column) const;
  /// A finite number in the file's decimal style, or an InputError.
  double number(std::size_t row, std::size_t column) const;
  /// Throws an InputError that names the file, the line, the column and `cause`.
  [[noreturn]] void reject(std::size_t row, std::size_t column, std::string_view cause) const;
};

/// Options that settle an ambiguous file, for every command that reads one. None needs to be set.
std::vector<OptionSpec> table_options();

Table read_table(const std::string& path, const Options& options);

}  // namespace epiweave
