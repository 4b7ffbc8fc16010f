// Tables with a column for each unit, or for each time.

#include <algorithm>

#include "base/error.hpp"
#include "input/count_sheet.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {

CountSheet SheetReader::read_wide(const TimeColumns& time) {
  std::vector<std::size_t> columns = other_columns(time);
  std::erase_if(columns, [&](std::size_t column) {
    if (!holds_remarks(column)) return false;
    note(fmt::format("set aside the column {}, which holds words", cite(table_.header()[column])));
    return true;
  });
  if (columns.empty()) {
    table_.reject_header(
        "a table of counts needs a time column and at least one more. If each row is one case, "
        "use --count-by week");
  }
  check_count_limits(0, columns.size(), table_.file());
  const std::vector<std::size_t> rows = timed_rows(time);
  Times times = read_times(table_, time, rows, options_);
  if (const auto repeat = find_repeat(times)) {
    table_.reject(
        rows[repeat->second], time.main,
        fmt::format("the time {} is repeated from line {}{}",
                    time_label(times.kind, times.values[repeat->second]),
                    table_.line(rows[repeat->first]),
                    is_time_role(role_of(table_.header()[time.main])) && columns.size() > 4
                        ? ""
                        : ". If this is not a wide table with its times in this column, "
                          "use --time-column, --layout long or --count-by week"));
  }
  std::vector<std::string> labels;
  for (const std::size_t column : columns) {
    const std::string& label = table_.header()[column];
    if (label.empty()) table_.reject(rows[0], column, "the column has no heading");
    if (!table_.missing(rows[0], column) && !table_.try_number(rows[0], column) &&
        !table_.mostly_numbers(column)) {
      table_.reject(rows[0], column,
                    cite(table_.text(rows[0], column)) +
                        " is not a count. Leave the column out with --ignore-columns, or if each "
                        "row is one case, use --count-by week");
    }
    labels.push_back(label);
  }
  CountSheet sheet = blank_sheet("wide", std::move(times), std::move(labels));
  auto cell = sheet.counts.begin();
  for (const std::size_t row : rows) {
    for (const std::size_t column : columns) *cell++ = count_at(row, column);
  }
  return sheet;
}

CountSheet SheetReader::read_transposed() {
  std::optional<std::size_t> unit = named_column("unit-column");
  if (!unit) unit = column_with_role({Role::kId, Role::kPlace, Role::kName});
  if (!unit && spell_time(table_.header()[0])) table_.restore_row_names();
  const std::size_t unit_column = unit.value_or(0);

  std::vector<std::size_t> columns;
  std::vector<std::string> headings;
  for (const std::size_t column : other_columns({unit_column})) {
    std::string heading = table_.header()[column];
    if (heading.starts_with('X')) heading.erase(0, 1);  // R's mark on a heading that is a number.
    // What stands before the first time describes the unit; after it, only a total may.
    const std::optional<Role> role = role_of(heading);
    if ((columns.empty() && !spell_time(heading)) || role == Role::kTotal ||
        role == Role::kUnknown) {
      note(fmt::format("set aside the column {}", cite(table_.header()[column])));
      continue;
    }
    columns.push_back(column);
    headings.push_back(std::move(heading));
  }
  if (columns.empty()) table_.reject_header("no heading is a time");
  Times times =
      parse_times(headings, std::nullopt, options_,
                  [&](std::size_t, const std::string& cause) { table_.reject_header(cause); });
  if (const auto repeat = find_repeat(times)) {
    table_.reject_header(fmt::format("the time {} is repeated", cite(headings[repeat->second])));
  }
  std::vector<std::string> labels;
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    labels.emplace_back(table_.text(row, unit_column));
    if (labels.back().empty()) table_.reject(row, unit_column, "the unit is empty");
  }
  CountSheet sheet = blank_sheet("transposed", std::move(times), std::move(labels));
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    for (std::size_t time = 0; time < columns.size(); ++time) {
      sheet.counts[time * table_.rows() + row] = count_at(row, columns[time]);
    }
  }
  return sheet;
}

}  // namespace epiweave
