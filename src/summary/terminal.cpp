#include "summary/terminal.hpp"

#include <algorithm>
#include <ostream>

#include "base/text.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kManyColumns = 8;

/// Counts characters, not bytes, so that names with umlauts line up.
std::size_t shown_width(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0) != 0x80; });
}

}  // namespace

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, ' ');
  return text;
}

void print_wrapped(std::ostream& out, const std::string& lead, const std::string& sentence) {
  if (sentence.empty()) return;
  std::string line = lead;
  for (const std::string& word : split(printable(sentence), ' ')) {
    if (line.size() > lead.size() && shown_width(line + word) >= kLineWidth) {
      out << line << '\n';
      line.assign(lead.size(), ' ');
    }
    line += (line.size() > lead.size() ? " " : "") + word;
  }
  out << line << '\n';
}

void print_bullets(std::ostream& out, const std::string& title,
                   const std::vector<std::string>& sentences) {
  if (sentences.empty()) return;
  out << '\n' << title << '\n';
  for (const std::string& sentence : sentences) print_wrapped(out, "  - ", sentence);
}

void print_aligned(std::ostream& out, const std::string& title, TextTable table) {
  if (table.rows.empty()) return;
  out << '\n' << title << '\n';
  table.rows.insert(table.rows.begin(), table.header);
  if (table.header.size() > kManyColumns) {
    // Headers of two words take two lines, so that the table fits a terminal.
    std::vector<std::string> upper;
    for (std::string& cell : table.rows[0]) {
      const std::size_t space = cell.rfind(' ');
      upper.push_back(space == std::string::npos ? "" : cell.substr(0, space));
      cell.erase(0, space + 1);
    }
    table.rows.insert(table.rows.begin(), upper);
  }
  std::vector<std::size_t> widths(table.header.size());
  for (const auto& row : table.rows) {
    for (std::size_t k = 0; k < row.size(); ++k)
      widths[k] = std::max(widths[k], shown_width(row[k]));
  }
  for (const auto& row : table.rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - shown_width(row[k]), ' ');
      line += "  " + (k < table.text_columns ? row[k] + padding : padding + row[k]);
    }
    out << printable(line.substr(0, line.find_last_not_of(' ') + 1)) << '\n';
  }
}

}  // namespace epiweave
