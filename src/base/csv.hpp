#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace epiweave {

/// A table on its way out.
struct CsvTable {
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
};

/// The shortest text that reads back as `value`; NA for NaN.
std::string csv_number(double value);

/// Writes one row, quoting as RFC 4180 asks. A cell that a spreadsheet would run as a formula (it
/// starts with =, +, - or @ and is no number) gets a leading apostrophe, which our readers remove.
void write_csv_row(std::ostream& out, const std::vector<std::string>& cells);
void write_csv(std::ostream& out, const CsvTable& table);

}  // namespace epiweave
