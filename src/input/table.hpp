#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/options.hpp"
#include "input/files/text_file.hpp"
#include "input/records.hpp"
#include "input/table_layout.hpp"
#include "input/words.hpp"

namespace epiweave {

/// A delimited file as users save it, decoded to UTF-8, trimmed and rectangular, without title
/// rows, blank rows or R's row names. Every reader starts from one of these.
class Table {
 public:
  /// Parses the bytes of `file`.
  Table(std::string bytes, const std::string& file, const Options& options);
  Table(TextFile source, const Options& options);

  const std::string& file() const { return file_; }
  const std::vector<std::string>& header() const { return header_; }
  std::size_t rows() const { return layout_.rows.size(); }
  std::size_t columns() const { return header_.size(); }

  /// Finds a column by name, in any case. `column` throws an InputError if there is none.
  std::optional<std::size_t> find(std::string_view name) const;
  std::size_t column(std::string_view name) const;
  /// The columns whose headings are words for `role`.
  std::vector<std::size_t> find_all(Role role) const;

  std::string_view text(std::size_t row, std::size_t column) const {
    return records_.cell(layout_.rows[row], layout_.columns[column]);
  }
  /// True for an empty cell, NA or a missing mark.
  bool missing(std::size_t row, std::size_t column) const;
  /// A finite number in the file's decimal style, or an InputError.
  double number(std::size_t row, std::size_t column) const;
  /// Nothing for a cell that is no number, or that could be either of two.
  std::optional<double> try_number(std::size_t row, std::size_t column) const;
  /// True if numbers, in either style, outnumber other text in the column.
  bool mostly_numbers(std::size_t column) const;

  std::size_t line(std::size_t row) const { return records_.line(layout_.rows[row]); }
  /// Throws an InputError that names the file, the line, the column and `cause`.
  [[noreturn]] void reject(std::size_t row, std::size_t column, std::string_view cause) const;
  [[noreturn]] void reject_header(std::string_view cause) const;

  /// What was left out or assumed, for the user.
  const std::vector<std::string>& notes() const { return layout_.notes; }
  const std::string& encoding() const { return encoding_; }
  std::string separator_name() const;
  /// What a SurvStat export says its rows and its columns are; empty for any other file.
  const std::vector<std::string>& survstat_axes() const { return layout_.survstat_axes; }

  /// For free text, in which a row may start with #: takes such rows back, if they fit.
  void restore_comments();
  /// Row numbers under an empty heading are hidden, but they may be all the times or ids there are.
  bool has_row_names() const { return layout_.row_names.has_value(); }
  /// Makes them the first column.
  void restore_row_names();
  /// For a file without a header: makes the header the first row, and numbers the columns.
  void demote_header();
  /// Leaves out every other row. `rows` must ascend.
  void keep_rows(const std::vector<std::size_t>& rows);
  /// Texts that stand for a missing value, as NA does.
  void set_missing_marks(std::vector<std::string> marks) { missing_marks_ = std::move(marks); }

 private:
  enum class Decimal : std::uint8_t { kUnknown, kPoint, kComma };
  void settle_decimal_mark();

  std::string file_;
  std::string encoding_;
  char separator_ = ',';
  Decimal given_decimal_ = Decimal::kUnknown;
  std::vector<Decimal> decimal_;  ///< By column of the records.
  Records records_;
  TableLayout layout_;
  std::vector<std::string> header_;
  std::vector<std::string> missing_marks_;
};

/// Options that settle an ambiguous file, for every command that reads one. None needs to be set.
std::vector<OptionSpec> table_options();

/// The items of a list option, each whole and split at its commas, as a file would spell them.
std::vector<std::string> listed_texts(const Options& options, std::string_view name);

Table read_table(const std::string& path, const Options& options);
/// Also passes on the table's notes.
Table read_table(const std::string& path, const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave
