#include "input/matrix.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/numbers.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

bool is_label(std::string_view cell) {
  const auto [point, comma] = number_readings(cell);
  const std::string word = lowercase(cell);
  return !point && !comma && !cell.empty() && !is_not_available(cell) && word != "true" &&
         word != "false";
}

/// True if most are labels: one alone is more likely a mistyped number, and should be reported.
bool first_column_has_labels(const Table& table) {
  std::size_t labels = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) labels += is_label(table.text(row, 0));
  return 2 * labels > table.rows();
}

/// Gives rows and columns the same order and spelling, if their labels are the same set.
void align_rows(NumberMatrix& matrix) {
  if (matrix.rows != matrix.columns || matrix.row_labels.empty()) return;
  const UnitIndex index(matrix.row_labels);
  std::vector<bool> used(matrix.rows);
  std::vector<std::string> labels;
  std::vector<double> values;
  for (const std::string& label : matrix.column_labels) {
    const std::optional<std::size_t> row = index.find(label);
    if (!row || used[*row]) return;
    used[*row] = true;
    // A spreadsheet strips leading zeros, and R puts an X before a heading that is a number.
    const std::string& other = matrix.row_labels[*row];
    labels.push_back(is_digits(label) && label.size() > other.size() ? label : other);
    const auto start = matrix.values.begin() + static_cast<std::ptrdiff_t>(*row * matrix.columns);
    values.insert(values.end(), start, start + static_cast<std::ptrdiff_t>(matrix.columns));
  }
  if (labels.empty()) return;
  matrix.row_labels = matrix.column_labels = labels;
  matrix.values = std::move(values);
}

}  // namespace

NumberMatrix to_matrix(Table& table, const Options& options, bool square) {
  table.restore_row_names();
  const std::vector<std::string> header = table.header();
  const bool text_column = first_column_has_labels(table);
  const auto text_headings =
      static_cast<std::size_t>(std::count_if(header.begin() + 1, header.end(), is_label));
  // Labels that are numbers show in a corner that is none, or in the same ones heading the rows.
  const bool corner = header[0].empty() || is_label(header[0]);
  const bool bordered = corner && table.columns() == table.rows() + 1;
  const bool has_header = header[0].empty() || 2 * text_headings >= header.size() || bordered ||
                          (square && table.rows() == table.columns());
  const bool has_labels = text_column || header[0].empty() || bordered ||
                          (square && !has_header && table.columns() == table.rows() + 2);
  if (!has_header) table.demote_header();

  NumberMatrix matrix;
  const std::size_t first = has_labels ? 1 : 0;
  matrix.rows = table.rows();
  matrix.columns = table.columns() - first;
  if (matrix.rows == 0 || matrix.columns == 0) table.reject_header("the file holds no numbers");
  if (square && matrix.rows != matrix.columns) {
    fail_input(
        "{}: this is neither an edge list (columns 'from' and 'to') nor a square matrix: "
        "it has {} and {}",
        table.file(), how_many(matrix.rows, "row"), how_many(matrix.columns, "column"));
  }
  if (has_header) matrix.column_labels.assign(header.begin() + (has_labels ? 1 : 0), header.end());
  const bool empty_is_zero =
      options.has("empty-cells") && options.choice("empty-cells", {"zero", "missing"}) == "zero";
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (has_labels) matrix.row_labels.emplace_back(table.text(row, 0));
    for (std::size_t column = first; column < table.columns(); ++column) {
      const bool empty = table.text(row, column).empty();
      const bool diagonal =
          has_header && has_labels ? header[column] == table.text(row, 0) : column == row + first;
      const bool no_loop = square && table.missing(row, column) && diagonal;
      if (empty && !empty_is_zero && !no_loop) {
        table.reject(row, column, "the cell is empty. If that means 0, use --empty-cells zero");
      }
      const std::string word = lowercase(table.text(row, column));
      const bool zero = empty || no_loop || word == "false";
      matrix.values.push_back(zero ? 0 : word == "true" ? 1 : table.number(row, column));
    }
  }
  align_rows(matrix);
  return matrix;
}

NumberMatrix read_matrix(const std::string& path, const Options& options) {
  Table table = read_table(path, options);
  return to_matrix(table, options, false);
}

}  // namespace epiweave
