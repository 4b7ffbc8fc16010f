#include "input/table.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "input/files/formats.hpp"
#include "input/numbers.hpp"

namespace epiweave {
namespace {

constexpr std::pair<std::string_view, char> kSeparatorNames[] = {
    {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"bar", '|'}, {"space", ' '}};

char given_separator(const Options& options) {
  const std::string given = lowercase(options.text("separator"));
  for (const auto& [name, separator] : kSeparatorNames) {
    if (given == name || given == std::string(1, separator)) return separator;
  }
  options.reject("separator", cite(given) + " is not one of comma, semicolon, tab, bar, space");
}

}  // namespace

std::vector<OptionSpec> table_options() {
  using Kind = OptionSpec::Kind;
  return {
      {"encoding", Kind::kValue, "NAME",
       "Encoding of tables without a byte-order mark. Default: UTF-8, UTF-16 or Windows-1252, as "
       "the bytes say"},
      {"separator", Kind::kValue, "comma|semicolon|tab|bar|space",
       "What separates cells. Default: detected"},
      {"decimal", Kind::kValue, "point|comma", "The decimal mark, which settles 1.234 and 1,234"},
      {"date-order", Kind::kValue, "dmy|mdy|ymd", "Settles dates such as 01/02/2024"},
      {"week-system", Kind::kValue, "iso|mmwr", "How weeks are numbered. Default: iso"},
      {"empty-cells", Kind::kValue, "zero|missing", "What an empty count or matrix cell means"},
      {"min-weight", Kind::kValue, "X",
       "In a graph file with weights or probabilities, the least that makes an edge"},
      {"weight-column", Kind::kValue, "NAME",
       "The weights of an edge list. Default: weight, probability or the only column of numbers"},
      {"shape-id", Kind::kValue, "PROPERTY",
       "The property that names the unit of a GeoJSON outline. Default: the one that fits"},
  };
}

std::vector<std::string> listed_texts(const Options& options, std::string_view name) {
  std::vector<std::string> texts;
  for (const std::string& item : options.list(name)) {
    texts.push_back(compose_accents(item));
    if (item.find(',') == item.npos) continue;
    for (std::string& part : split(texts.back(), ',')) texts.push_back(std::move(part));
  }
  std::erase(texts, "");
  return texts;
}

Table::Table(std::string bytes, const std::string& file, const Options& options)
    : Table(open_text_file(std::move(bytes), file, "", options), options) {}

Table::Table(TextFile source, const Options& options)
    : file_(std::move(source.file)), encoding_(std::move(source.encoding)) {
  refuse_other_than_table(source.text, file_);
  if (!source.from_workbook) {
    separator_ = detect_separator(source.text);
    if (options.has("separator")) separator_ = given_separator(options);
  }
  records_ = Records(std::move(source.text), separator_, file_);
  layout_ = find_layout(records_, separator_, file_);
  header_ = layout_.header;
  layout_.notes.insert(layout_.notes.begin(), source.notes.begin(), source.notes.end());
  if (options.has("decimal")) {
    given_decimal_ = options.choice("decimal", {"point", "comma"}) == "point" ? Decimal::kPoint
                                                                              : Decimal::kComma;
  }
  settle_decimal_mark();
}

// A number such as 1.234 takes its meaning from those that have only one, such as 0.5 or 1.234,5:
// first in its own column, then in the file.
void Table::settle_decimal_mark() {
  struct Evidence {
    bool point = false;
    bool comma = false;
    Decimal verdict() const {
      return point == comma ? Decimal::kUnknown : point ? Decimal::kPoint : Decimal::kComma;
    }
  };
  std::vector<Evidence> by_column(layout_.columns.empty() ? 0 : layout_.columns.back() + 1);
  Evidence in_file;
  for (std::size_t row = 0; row < rows(); ++row) {
    for (const std::uint32_t column : layout_.columns) {
      Evidence& evidence = by_column[column];
      if (evidence.point || evidence.comma) continue;
      const std::string_view cell = records_.cell(layout_.rows[row], column);
      if (std::none_of(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; })) {
        continue;
      }
      const auto [point, comma] = number_readings(cell);
      if (point && !comma) evidence.point = in_file.point = true;
      if (comma && !point) evidence.comma = in_file.comma = true;
    }
  }
  for (const Evidence& evidence : by_column) {
    const Decimal own = evidence.verdict();
    decimal_.push_back(own != Decimal::kUnknown ? own : in_file.verdict());
  }
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  const std::string key = fold(name);
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  for (std::size_t k = 0; k < columns(); ++k) {
    if (header_[k] == name) exact.push_back(k);
    if (!key.empty() && fold(header_[k]) == key) alike.push_back(k);
  }
  const std::vector<std::size_t>& found = exact.empty() ? alike : exact;
  if (found.size() > 1) reject_header(fmt::format("two columns are named {}", cite(name)));
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

std::size_t Table::column(std::string_view name) const {
  if (const auto found = find(name)) return *found;
  reject_header(
      fmt::format("there is no column {}; the header has {}", cite(name), cite_some(header_, 20)));
}

std::vector<std::size_t> Table::find_all(Role role) const {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < columns(); ++k) {
    if (role_of(header_[k]) == role) found.push_back(k);
  }
  return found;
}

bool Table::missing(std::size_t row, std::size_t column) const {
  const std::string_view cell = text(row, column);
  return cell.empty() || is_not_available(cell) ||
         std::ranges::find(missing_marks_, cell) != missing_marks_.end();
}

std::optional<double> Table::try_number(std::size_t row, std::size_t column) const {
  const std::string_view cell = text(row, column);
  const auto [point, comma] = number_readings(cell);
  if (!point || !comma || *point == *comma) return point ? point : comma;
  Decimal mark = decimal_[layout_.columns[column]];
  // --decimal serves all of a command's files, so it yields to what a file shows of itself.
  if (mark == Decimal::kUnknown) mark = given_decimal_;
  if (mark != Decimal::kUnknown) return mark == Decimal::kPoint ? point : comma;
  if (!survstat_axes().empty()) return std::abs(*point) > std::abs(*comma) ? point : comma;
  const bool plain_csv = (separator_ == ',' || separator_ == ' ') && cell.find(',') == cell.npos;
  return plain_csv ? point : std::nullopt;
}

double Table::number(std::size_t row, std::size_t column) const {
  if (const std::optional<double> value = try_number(row, column)) return *value;
  const std::string_view cell = text(row, column);
  if (cell.empty()) reject(row, column, "the cell is empty, where a number is needed");
  const auto [point, comma] = number_readings(cell);
  if (point && comma) {
    reject(row, column,
           fmt::format("{} may be {} (--decimal point) or {} (--decimal comma); say which",
                       cite(cell), *point, *comma));
  }
  reject(row, column, cite(cell) + " is not a number");
}

bool Table::mostly_numbers(std::size_t column) const {
  constexpr std::size_t kSample = 1000;
  std::size_t numbers = 0;
  std::size_t seen = 0;
  for (std::size_t row = 0; row < rows() && seen < kSample; ++row) {
    if (missing(row, column)) continue;
    const auto [point, comma] = number_readings(text(row, column));
    ++seen;
    numbers += point || comma ? 1 : 0;
  }
  return 2 * numbers > seen;
}

void Table::reject(std::size_t row, std::size_t column, std::string_view cause) const {
  fail_input(
      "{}, line {}, column {}: {}", file_, line(row),
      header_[column].empty() ? std::to_string(layout_.columns[column] + 1) : cite(header_[column]),
      cause);
}

void Table::reject_header(std::string_view cause) const {
  fail_input("{}, line {}: {}", file_, records_.line(layout_.header_row), cause);
}

std::string Table::separator_name() const {
  for (const auto& [name, separator] : kSeparatorNames) {
    if (separator == separator_) return std::string(name);
  }
  return {separator_};
}

void Table::restore_comments() {
  for (const std::uint32_t row : layout_.comments) {
    if (records_.width(row) > layout_.columns.back()) layout_.rows.push_back(row);
  }
  layout_.comments.clear();
  std::ranges::sort(layout_.rows);
}

void Table::restore_row_names() {
  if (!layout_.row_names) return;
  layout_.columns.insert(layout_.columns.begin(), *layout_.row_names);
  header_.insert(header_.begin(), "");
  layout_.row_names.reset();
}

void Table::demote_header() {
  restore_row_names();
  layout_.rows.insert(layout_.rows.begin(), layout_.header_row);
  std::fill(header_.begin(), header_.end(), "");
  decimal_.clear();
  settle_decimal_mark();
}

void Table::keep_rows(const std::vector<std::size_t>& rows) {
  for (std::size_t k = 0; k < rows.size(); ++k) layout_.rows[k] = layout_.rows[rows[k]];
  layout_.rows.resize(rows.size());
}

Table read_table(const std::string& path, const Options& options) {
  return {read_text_file(path, options), options};
}

Table read_table(const std::string& path, const Options& options, std::vector<std::string>& notes) {
  Table table = read_table(path, options);
  notes.insert(notes.end(), table.notes().begin(), table.notes().end());
  return table;
}

}  // namespace epiweave
