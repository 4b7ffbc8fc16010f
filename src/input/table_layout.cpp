#include "input/table_layout.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kMostTitleRows = 40;

std::string_view first_filled(const Records& records, std::size_t row) {
  for (std::size_t column = 0; column < records.width(row); ++column) {
    if (!records.cell(row, column).empty()) return records.cell(row, column);
  }
  return {};
}

std::size_t known_headings(const Records& records, std::size_t row) {
  std::size_t count = 0;
  for (std::size_t column = 0; column < records.width(row); ++column) {
    const std::optional<Role> role = role_of(records.cell(row, column));
    count += role && *role < Role::kTotal ? 1 : 0;
  }
  return count;
}

bool only_numbers(const Records& records, std::size_t row) {
  for (std::size_t column = 0; column < records.width(row); ++column) {
    const std::string_view cell = records.cell(row, column);
    if (!cell.empty() && !is_digit(cell[0])) return false;
  }
  return true;
}

/// SurvStat names its two axes in a row of their own, above a header with an empty corner.
bool names_survstat_axes(const Records& records, std::size_t row) {
  if (row + 1 >= records.size() || records.extent(row) > 2 || records.cell(row, 0).empty() ||
      !records.cell(row + 1, 0).empty()) {
    return false;
  }
  const std::string axes = fold(records.cell(row, 0)) + ' ' + fold(records.cell(row, 1));
  for (const char* word : {"of notification", "meldewoche", "meldemonat", "meldejahr",
                           "saisonwoche", "season week", "reporting week"}) {
    if (axes.find(word) != std::string::npos) return true;
  }
  return false;
}

bool is_comment(const Records& records, std::size_t row, std::size_t table_width) {
  const std::string_view first = records.cell(row, 0);
  if (records.starts_quoted(row)) return false;
  if (first.starts_with("```")) return true;
  return first.starts_with('#') && !is_not_available(first) &&
         (first.starts_with("# ") || records.width(row) != table_width || records.filled(row) == 1);
}

bool is_footnote(const Records& records, std::size_t row) {
  const std::string_view first = records.cell(row, 0);
  return records.extent(row) == 1 && !is_digit(first[0]) &&
         (first.find(": ") != first.npos || first.starts_with('*') || first.starts_with("©"));
}

/// Titles have fewer cells than the table. Where a title is as wide ("Exported on,Monday" above
/// two columns), the row with the most familiar headings wins.
std::size_t find_header(const Records& records) {
  const std::size_t sample = std::min<std::size_t>(records.size(), 5 * kMostTitleRows);
  std::vector<std::size_t> fills;
  std::vector<std::size_t> widths;
  for (std::size_t row = 0; row < sample; ++row) {
    if (records.filled(row) < 2 || records.cell(row, 0).starts_with("# ")) continue;
    fills.push_back(records.filled(row));
    widths.push_back(records.width(row));
  }
  const auto median = [](std::vector<std::size_t>& values) {
    std::sort(values.begin(), values.end());
    return values.empty() ? 1 : values[values.size() / 2];
  };
  const std::size_t usual_fill = median(fills);
  const std::size_t usual_width = median(widths);

  std::optional<std::size_t> best;
  std::size_t best_score = 0;
  for (std::size_t row = 0; row < std::min(records.size(), kMostTitleRows); ++row) {
    if (is_comment(records, row, usual_width)) continue;
    const std::size_t filled = records.filled(row);
    const bool corner = records.cell(row, 0).empty();
    if (filled + (corner ? 1 : 0) < std::min<std::size_t>(2, usual_fill)) continue;
    const bool full = filled + (corner ? 1 : 0) >= usual_fill;
    const bool numbers = only_numbers(records, row);
    // R leaves out the heading of its row names, and a ragged file is best shown by its header.
    const bool nearly_full = filled + 1 >= usual_fill && records.extent(row) == records.width(row);
    if (!full && !nearly_full && !numbers && known_headings(records, row) < 2) continue;
    if (best && numbers) break;
    const bool ours = full || records.starts_quoted(row) || numbers;
    const std::size_t score = 1 + known_headings(records, row) + (ours ? 1 : 0);
    // A row that starts with a digit is data, or the header of a file whose headings are numbers.
    if (best && is_digit(first_filled(records, row)[0]) && known_headings(records, row) == 0) break;
    if (score > best_score) {
      best = row;
      best_score = score;
    }
  }
  return best.value_or(0);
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
    if (!is_comment(records, row, records.width(header))) layout.rows.push_back(row);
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
  for (std::size_t row = 0; row < std::min(records.size(), kMostTitleRows); ++row) {
    if (!names_survstat_axes(records, row)) continue;
    layout.survstat_axes = {std::string(records.cell(row, 0)), std::string(records.cell(row, 1))};
    layout.header_row = row + 1;
    break;
  }
  if (layout.survstat_axes.empty()) {
    layout.header_row = find_header(records);
    if (layout.header_row > 0) {
      layout.notes.push_back(fmt::format("{}: took line {} as the header, and skipped {} above it",
                                         file, records.line(layout.header_row),
                                         counted(layout.header_row, "row")));
    }
  }
  collect_rows(records, file, layout);

  const std::size_t shift = header_lacks_corner(records, separator, layout) ? 1 : 0;
  const std::size_t width = records.extent(layout.header_row) + shift;
  for (const std::uint32_t row : layout.rows) {
    if (records.width(row) >= width && records.extent(row) <= width) continue;
    const bool longer = records.width(row) > width;
    fail_input(
        "{}, line {}: the row has {}, but the header (line {}) has {}{}", file, records.line(row),
        counted(longer ? records.extent(row) : records.width(row), "cell"),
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
