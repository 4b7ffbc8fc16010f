#include "input/table_layout.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "input/header.hpp"
#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

std::string_view first_filled(const Records& records, std::size_t row) {
  for (std::size_t column = 0; column < records.width(row); ++column) {
    if (!records.cell(row, column).empty()) return records.cell(row, column);
  }
  return {};
}

bool is_footnote(const Records& records, std::size_t row) {
  const std::string_view first = records.cell(row, 0);
  return records.extent(row) == 1 && !is_digit(first[0]) &&
         (first.find(": ") != first.npos || first.starts_with('*') || first.starts_with("©"));
}

bool same_cells(const Records& records, std::size_t a, std::size_t b) {
  for (std::size_t column = 0; column < std::max(records.width(a), records.width(b)); ++column) {
    if (records.cell(a, column) != records.cell(b, column)) return false;
  }
  return true;
}

void collect_rows(const Records& records, const std::string& file, TableLayout& layout) {
  const std::size_t header = layout.header_row;
  const bool named = known_headings(records, header) > 0;
  for (std::size_t row = header + 1; row < records.size(); ++row) {
    // Files that were joined end to end repeat their header.
    if (named && same_cells(records, row, header)) continue;
    if (!is_comment(records, row, records.width(header))) {
      layout.rows.push_back(row);
    } else if (records.width(row) == records.width(header)) {
      layout.comments.push_back(row);
    }
  }
  std::vector<std::uint32_t>& rows = layout.rows;
  const auto set_aside_last = [&](std::string_view what) {
    layout.notes.push_back(fmt::format("{}, line {}: set aside the {} {}", file,
                                       records.line(rows.back()), what,
                                       cite(first_filled(records, rows.back()))));
    rows.pop_back();
  };
  while (!rows.empty() && records.extent(header) > 1 && is_footnote(records, rows.back())) {
    set_aside_last("footnote");
  }
  if (rows.size() < 2) return;
  const std::string_view label = first_filled(records, rows.back());
  if (role_of(label) == Role::kTotal && std::none_of(rows.begin(), rows.end() - 1, [&](auto row) {
        return first_filled(records, row) == label;
      })) {
    set_aside_last("row");
  }
}

/// R's write.table gives row names no heading, so that every row is one longer than the header.
bool header_lacks_corner(const Records& records, char separator, const TableLayout& layout) {
  const std::size_t width = records.extent(layout.header_row);
  bool numbered = true;
  bool longer = false;
  for (std::size_t k = 0; k < layout.rows.size(); ++k) {
    if (records.width(layout.rows[k]) < width + 1) return false;
    if (records.extent(layout.rows[k]) > width + 1) return false;
    longer = longer || records.extent(layout.rows[k]) > width;
    numbered = numbered && records.cell(layout.rows[k], 0) == std::to_string(k + 1);
  }
  if (!longer || (separator != ' ' && records.width(layout.header_row) != width)) return false;
  return records.starts_quoted(layout.header_row) || separator == ' ' || separator == '\t' ||
         (numbered && width > 1 && !only_numbers(records, layout.header_row));
}

void hide_row_names(const Records& records, TableLayout& layout) {
  if (layout.header.size() < 2 || layout.rows.empty() || !layout.survstat_axes.empty()) return;
  // The last two are what readr and pandas call the column once they have read it.
  const std::string& heading = layout.header[0];
  if (!heading.empty() && heading != "...1" && heading != "Unnamed: 0") return;
  for (const std::uint32_t row : layout.rows) {
    if (!is_digits(records.cell(row, layout.columns[0]))) return;
  }
  layout.row_names = layout.columns[0];
  layout.columns.erase(layout.columns.begin());
  layout.header.erase(layout.header.begin());
}

}  // namespace

TableLayout find_layout(const Records& records, char separator, const std::string& file) {
  if (records.size() == 0) fail_input("{}: the file is empty", file);
  TableLayout layout;
  if (const std::optional<std::size_t> axes = find_survstat_axes(records)) {
    layout.survstat_axes = {std::string(records.cell(*axes, 0)),
                            std::string(records.cell(*axes, 1))};
    layout.header_row = *axes + 1;
  } else if (layout.header_row = find_header(records); layout.header_row > 0) {
    layout.notes.push_back(fmt::format("{}: took line {} as the header, and skipped {} above it",
                                       file, records.line(layout.header_row),
                                       how_many(layout.header_row, "row")));
  }
  collect_rows(records, file, layout);

  const std::size_t shift = header_lacks_corner(records, separator, layout) ? 1 : 0;
  if (shift > 0) {
    layout.notes.push_back(fmt::format(
        "{}: each row has one cell more than the header, so the first is taken as R's row name",
        file));
  }
  const std::size_t width = records.extent(layout.header_row) + shift;
  for (const std::uint32_t row : layout.rows) {
    if (records.width(row) >= width && records.extent(row) <= width) continue;
    const bool longer = records.width(row) > width;
    fail_input(
        "{}, line {}: the row has {}, but the header (line {}) has {}{}", file, records.line(row),
        how_many(longer ? records.extent(row) : records.width(row), "cell"),
        records.line(layout.header_row), width,
        longer && separator == ',' ? ". A cell with a comma in it needs quotation marks" : "");
  }
  for (std::size_t column = 0; column < width; ++column) {
    const std::string_view heading =
        column < shift ? std::string_view() : records.cell(layout.header_row, column - shift);
    if (heading.empty() && std::all_of(layout.rows.begin(), layout.rows.end(), [&](auto row) {
          return records.cell(row, column).empty();
        })) {
      continue;
    }
    layout.columns.push_back(column);
    layout.header.emplace_back(heading);
  }
  hide_row_names(records, layout);
  return layout;
}

}  // namespace epiweave
