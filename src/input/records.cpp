#include "input/records.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

#include "base/error.hpp"
#include "input/limits.hpp"

namespace epiweave {
namespace {

/// In order of preference: a comma comes after the others since it also stands in numbers.
constexpr std::string_view kSeparators = "\t;|, ";

/// Also removes what text copied from the web brings along: no-break and zero-width spaces.
std::string_view trim_cell(std::string_view cell) {
  const auto plain = [](char c) { return c > ' ' && c < '\x7F'; };
  while (!cell.empty() && !(plain(cell.front()) && plain(cell.back()))) {
    const std::size_t before = cell.size();
    for (const std::string_view space :
         {" ", "\t", "\n", "\u00A0", "\u202F", "\u200B", "\u3000", "\uFEFF"}) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
    if (cell.size() == before) break;
  }
  return cell;
}

/// Undoes the two ways of keeping a spreadsheet from interpreting text: '=A1 and ="01001".
std::string_view unguard(std::string_view cell) {
  if (cell.size() < 2) return cell;
  if (cell[0] == '\'' && std::strchr("=+-@", cell[1]) != nullptr) return cell.substr(1);
  if (cell.size() > 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1) {
    return cell.substr(2, cell.size() - 3);
  }
  return cell;
}

using SeparatorCounts = std::array<std::size_t, kSeparators.size()>;

/// Counts each candidate outside quotes in the record at `place`, and moves past that record.
SeparatorCounts count_separators(std::string_view text, std::size_t& place) {
  SeparatorCounts seen{};
  SeparatorCounts before_content{};
  bool quoted = false;
  bool may_open = true;
  for (const std::size_t start = place; place < text.size(); ++place) {
    const char c = text[place];
    if (quoted) {
      quoted = c != '"';
      continue;
    }
    if (c == '\n') break;
    const std::size_t kind = kSeparators.find(c);
    if (kind == std::string_view::npos) {
      quoted = c == '"' && may_open;
      may_open = quoted;
      before_content = seen;
    } else {
      may_open = true;
      if (c != ' ' || (place > start && text[place - 1] != ' ')) ++seen[kind];
    }
  }
  ++place;
  for (std::size_t kind = 0; kind < seen.size(); ++kind) {
    if (before_content[kind] == 0 || kSeparators[kind] == ' ') seen[kind] = before_content[kind];
  }
  return seen;
}

}  // namespace

char detect_separator(std::string& text) {
  const std::size_t quote = text.starts_with('"') ? 1 : 0;
  if (text.size() > 5 + 2 * quote && text.compare(quote, 4, "sep=") == 0 &&
      text[5 + 2 * quote] == '\n') {
    const char declared = text[quote + 4];
    if (kSeparators.find(declared) != std::string_view::npos) {
      text.erase(0, 5 + 2 * quote);
      return declared;
    }
  }

  constexpr std::size_t kSampleLines = 200;
  std::array<std::map<std::size_t, std::size_t>, kSeparators.size()> lines_by_count;
  std::size_t lines = 0;
  std::size_t first_line_spaces = 0;
  for (std::size_t place = 0; place < text.size() && lines < kSampleLines;) {
    if (text[place] == '\n' || text.compare(place, 2, "# ") == 0) {
      place = std::min(text.find('\n', place), text.size()) + 1;
      continue;
    }
    const bool starts_quoted = text[place] == '"';
    const SeparatorCounts counts = count_separators(text, place);
    if (lines++ == 0) first_line_spaces = counts.back() + (starts_quoted ? 1 : 0);
    for (std::size_t kind = 0; kind < counts.size(); ++kind) {
      if (counts[kind] > 0) ++lines_by_count[kind][counts[kind]];
    }
  }

  std::size_t best = 0;
  char separator = ',';
  for (std::size_t kind = 0; kind + 1 < kSeparators.size(); ++kind) {
    for (const auto& [count, agreeing] : lines_by_count[kind]) {
      if (agreeing > best) {
        best = agreeing;
        separator = kSeparators[kind];
      }
    }
  }
  if (best > 0) return separator;
  // Spaces also stand in the cells of a one-column file, so here the header must agree as well.
  for (const auto& [count, agreeing] : lines_by_count.back()) {
    if (2 * agreeing > lines && first_line_spaces >= count) return ' ';
  }
  return ',';
}

Records::Records(std::string text, char separator, const std::string& file)
    : text_(std::move(text)) {
  if (!text_.ends_with('\n')) text_ += '\n';
  // Cells only shrink, so they are packed into the front of the text while it is being read.
  char* const data = text_.data();
  const std::size_t end = text_.size();
  std::size_t read = 0;
  std::uint32_t line = 1;

  const auto copy_quoted = [&](std::size_t& write) {
    const std::uint32_t opened = line;
    for (++read; read < end; ++read) {
      if (data[read] == '"' && data[++read] != '"') return;
      if (data[read] == '\n') ++line;
      data[write++] = data[read];
    }
    fail_input("{}, line {}: a quotation mark opens here and is never closed", file, opened);
  };
  const auto skip_spaces = [&] {
    while (data[read] == ' ') ++read;
  };

  while (read < end) {
    skip_spaces();
    Row row{static_cast<std::uint32_t>(bounds_.size() - 1), 0, line, data[read] == '"'};
    for (bool more = true; more;) {
      const std::size_t start = bounds_.back();
      std::size_t write = start;
      skip_spaces();
      if (data[read] == '"') copy_quoted(write);
      while (data[read] != separator && data[read] != '\n') data[write++] = data[read++];
      more = data[read++] != '\n';
      const std::string_view cell = unguard(trim_cell({data + start, write - start}));
      if (cell.data() != data + start) std::memmove(data + start, cell.data(), cell.size());
      bounds_.push_back(static_cast<std::uint32_t>(start + cell.size()));
      if (++row.cells > limits::kColumns) {
        fail_input("{}, line {}: more than the limit of {} columns", file, line, limits::kColumns);
      }
    }
    ++line;
    if (bounds_.back() == bounds_[row.first]) {
      bounds_.resize(row.first + 1);
    } else {
      rows_.push_back(row);
    }
    if (bounds_.size() > limits::kFileCells) {
      fail_input("{}: more than the limit of {} cells", file, limits::kFileCells);
    }
  }
}

std::size_t Records::filled(std::size_t row) const {
  std::size_t count = 0;
  for (std::size_t column = 0; column < width(row); ++column) {
    count += cell(row, column).empty() ? 0 : 1;
  }
  return count;
}

std::size_t Records::extent(std::size_t row) const {
  std::size_t count = width(row);
  while (count > 0 && cell(row, count - 1).empty()) --count;
  return count;
}

}  // namespace epiweave
