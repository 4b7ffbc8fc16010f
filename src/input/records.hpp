#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace epiweave {

/// The rows of a delimited text (RFC 4180), unquoted and trimmed, each as long as it was written.
/// Blank rows are left out. Cells share one buffer, so millions of them cost four bytes each.
class Records {
 public:
  Records() = default;
  /// `text` is as decode_text returns it. A space as `separator` stands for any run of spaces.
  Records(std::string text, char separator, const std::string& file);

  std::size_t size() const { return rows_.size(); }
  std::size_t width(std::size_t row) const { return rows_[row].cells; }
  std::size_t line(std::size_t row) const { return rows_[row].line; }
  bool starts_quoted(std::size_t row) const { return rows_[row].starts_quoted; }
  /// Empty past the end of the row.
  std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= rows_[row].cells) return {};
    const std::size_t index = rows_[row].first + column;
    return {text_.data() + bounds_[index], bounds_[index + 1] - bounds_[index]};
  }
  /// The number of cells that are not empty.
  std::size_t filled(std::size_t row) const;
  /// The width without empty cells at the end.
  std::size_t extent(std::size_t row) const;

 private:
  struct Row {
    std::uint32_t first = 0;
    std::uint32_t cells = 0;
    std::uint32_t line = 0;
    bool starts_quoted = false;
  };

  std::string text_;
  std::vector<std::uint32_t> bounds_{0};
  std::vector<Row> rows_;
};

/// The separator that splits most of the first lines into the same number of cells. Obeys Excel's
/// `sep=` line, and blanks it.
char detect_separator(std::string& text);

}  // namespace epiweave
