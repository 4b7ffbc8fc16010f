#include "base/csv.hpp"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "base/text.hpp"

namespace epiweave {
namespace {

std::string csv_cell(std::string cell) {
  if (cell.find_first_of("=+-@\t\r") == 0 && !parse_real(cell)) cell.insert(0, 1, '\'');
  if (cell.find_first_of(",;\t\"\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::string csv_number(double value) {
  return std::isnan(value) ? "NA" : fmt::format("{}", value);
}

void write_csv_row(std::ostream& out, const std::vector<std::string>& cells) {
  for (std::size_t k = 0; k < cells.size(); ++k) out << (k > 0 ? "," : "") << csv_cell(cells[k]);
  out << '\n';
}

void write_csv(std::ostream& out, const CsvTable& table) {
  write_csv_row(out, table.header);
  for (const auto& row : table.rows) write_csv_row(out, row);
}

}  // namespace epiweave
