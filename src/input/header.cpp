#include "input/header.hpp"

#include <algorithm>

#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kMostTitleRows = 40;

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
  return records.filled(row) == 2 && records.filled(row + 1) > 2 &&
         (role_of(records.cell(row, 0)) == Role::kWeek ||
          role_of(records.cell(row, 1)) == Role::kWeek);
}

/// The median size of the first rows that are more than a line of text.
struct UsualRow {
  std::size_t filled = 1;
  std::size_t width = 1;
};

UsualRow usual_row(const Records& records) {
  std::vector<std::size_t> fills;
  std::vector<std::size_t> widths;
  for (std::size_t row = 0; row < std::min(records.size(), 5 * kMostTitleRows); ++row) {
    if (records.filled(row) < 2 || records.cell(row, 0).starts_with("# ")) continue;
    fills.push_back(records.filled(row));
    widths.push_back(records.width(row));
  }
  if (fills.empty()) return {};
  std::sort(fills.begin(), fills.end());
  std::sort(widths.begin(), widths.end());
  return {fills[fills.size() / 2], widths[widths.size() / 2]};
}

/// A row that is wide enough to be the header.
struct HeaderCandidate {
  std::size_t row = 0;
  std::size_t known = 0;  ///< Familiar headings.
  bool fits = false;      ///< False if it is a cell short, as a title or a ragged header is.
};

std::optional<HeaderCandidate> header_candidate(const Records& records, std::size_t row,
                                                UsualRow usual) {
  const std::size_t cells = records.filled(row) + (records.cell(row, 0).empty() ? 1 : 0);
  if (is_comment(records, row, usual.width) || cells < std::min<std::size_t>(2, usual.filled)) {
    return std::nullopt;
  }
  const std::size_t known = known_headings(records, row);
  if (cells >= usual.filled || only_numbers(records, row)) return HeaderCandidate{row, known, true};
  if (known < 2 && (cells + 1 < usual.filled || records.extent(row) < records.width(row))) {
    return std::nullopt;
  }
  // R, which quotes its headings, gives none to its row names.
  return HeaderCandidate{row, known, records.starts_quoted(row)};
}

/// Whether `later` shows `earlier` to be a title that is as wide as the table, such as
/// "Exported,Monday" above two columns.
bool unseats(const Records& records, const HeaderCandidate& later, const HeaderCandidate& earlier) {
  if (!earlier.fits) return later.known + (later.fits ? 1 : 0) > earlier.known;
  if (later.known == 0 || later.known < earlier.known) return false;
  // One familiar word may be a unit's name, so it takes more: words above numbers, or a gap.
  const std::size_t row = later.row;
  const bool ends_in_word = !is_digit(records.cell(row, records.extent(row) - 1)[0]);
  if (ends_in_word && row + 1 < records.size() && only_numbers(records, row + 1)) return true;
  return later.known > earlier.known &&
         (later.known > 1 || records.line(row) > records.line(row - 1) + 1 ||
          records.filled(row) > records.filled(earlier.row) + 1);
}

}  // namespace

std::size_t known_headings(const Records& records, std::size_t row) {
  std::size_t count = 0;
  for (std::size_t column = 0; column < records.width(row); ++column) {
    const std::string_view cell = records.cell(row, column);
    const std::optional<Role> role = role_of(cell);
    // A single letter is as likely to be a unit.
    count += role && *role < Role::kTotal && (cell.size() > 1 || cell == "t") ? 1 : 0;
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

bool is_comment(const Records& records, std::size_t row, std::size_t table_width) {
  const std::string_view first = records.cell(row, 0);
  if (records.starts_quoted(row)) return false;
  if (first.starts_with("```")) return true;
  return first.starts_with('#') && !is_not_available(first) &&
         (first.starts_with("# ") || records.width(row) != table_width || records.filled(row) == 1);
}

std::optional<std::size_t> find_survstat_axes(const Records& records) {
  for (std::size_t row = 0; row < std::min(records.size(), kMostTitleRows); ++row) {
    if (names_survstat_axes(records, row)) return row;
  }
  return std::nullopt;
}

std::size_t find_header(const Records& records) {
  const UsualRow usual = usual_row(records);
  std::optional<HeaderCandidate> best;
  for (std::size_t row = 0; row < std::min(records.size(), kMostTitleRows); ++row) {
    const std::optional<HeaderCandidate> next = header_candidate(records, row, usual);
    if (!next) continue;
    const std::string_view first = records.cell(row, 0);
    const bool data = only_numbers(records, row) || (!first.empty() && is_digit(first[0]));
    if (best && data) break;
    if (!best || unseats(records, *next, *best)) best = next;
  }
  return best ? best->row : 0;
}

}  // namespace epiweave
