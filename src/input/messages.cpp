#include "input/messages.hpp"

#include <fmt/format.h>

#include "input/numbers.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

std::size_t message_column(const Table& table, const Options& options, const std::string& option,
                           const std::vector<std::string_view>& usual) {
  if (table.rows() == 0) table.reject_header("there are no messages below the header");
  if (options.has(option)) return table.column(options.text(option));
  for (const std::string_view name : usual) {
    if (const std::optional<std::size_t> column = table.find(name)) return *column;
  }
  table.reject_header(fmt::format("no column is named {}: say which with --{}", usual[0], option));
}

}  // namespace

std::vector<std::string> read_message_texts(const Table& table, const Options& options) {
  const std::size_t column = message_column(
      table, options, "text-column", {"text", "message", "post", "post_text", "tweet", "content"});
  std::vector<std::string> texts(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.missing(row, column)) texts[row] = table.text(row, column);
  }
  return texts;
}

std::vector<std::string> read_message_labels(const Table& table, const Options& options) {
  const std::size_t column =
      message_column(table, options, "label-column", {"label", "class", "category"});
  std::vector<std::string> labels(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.missing(row, column)) table.reject(row, column, "the label is missing");
    labels[row] = table.text(row, column);
  }
  return labels;
}

std::vector<std::int64_t> read_message_days(const Table& table, const Options& options) {
  const std::vector<std::size_t> dated = table.find_all(Role::kDate);
  const std::size_t column = dated.size() == 1 && !options.has("date-column")
                                 ? dated[0]
                                 : message_column(table, options, "date-column",
                                                  {"date", "time", "timestamp", "created_at"});
  Times times = read_times(table, column, options);
  if (times.kind != TimeKind::kDay) {
    table.reject(0, column,
                 fmt::format("messages need dates, and these are {}", time_kind_name(times.kind)));
  }
  return std::move(times.values);
}

std::vector<std::pair<std::string, double>> read_lexicon(const std::string& path,
                                                         std::vector<std::string>& notes) {
  Table table = read_table(path, {}, notes);
  if (table.columns() < 2) table.reject_header("a lexicon has the columns word and score");
  const NumberReadings heading = number_readings(table.header()[1]);
  if (heading.point || heading.comma) table.demote_header();
  if (table.rows() == 0) table.reject_header("there are no words below the header");
  std::vector<std::pair<std::string, double>> entries;
  entries.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    entries.emplace_back(table.text(row, 0), table.number(row, 1));
  }
  return entries;
}

}  // namespace epiweave
