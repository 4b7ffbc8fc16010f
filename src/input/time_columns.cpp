#include "input/time_columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "base/error.hpp"
#include "input/numbers.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {
namespace {

bool holds_calendar_times(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.missing(row, column)) return is_calendar_time(table.text(row, column));
  }
  return false;
}

/// True if the column holds each whole number of a range once.
bool numbers_the_rows(const Table& table, std::size_t column) {
  std::vector<double> values;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<double> value = table.try_number(row, column);
    if (!value) return false;
    values.push_back(*value);
  }
  std::sort(values.begin(), values.end());
  return values.size() > 2 && std::adjacent_find(values.begin(), values.end(), [](auto a, auto b) {
                                return b != a + 1;
                              }) == values.end();
}

/// The cell, with a whole number such as 2011,0 written plainly.
std::string time_text(const Table& table, std::size_t row, std::size_t column) {
  const std::string_view text = table.text(row, column);
  if (is_digits(text) || text.find_first_of("-/") != text.npos) return std::string(text);
  const std::optional<double> value = table.try_number(row, column);
  if (!value || *value != std::floor(*value) || *value > 1e15) return std::string(text);
  return std::to_string(static_cast<std::int64_t>(*value));
}

}  // namespace

bool is_calendar_time(std::string_view text) {
  const std::optional<TimeSpelling> time = spell_time(text);
  return time && time->form != TimeSpelling::Form::kNumber;
}

bool TimeColumns::contains(std::size_t column) const {
  return column == main || column == year || column == day ||
         std::find(spare.begin(), spare.end(), column) != spare.end();
}

TimeColumns find_time_columns(Table& table) {
  std::vector<std::size_t> named;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (is_time_role(role_of(table.header()[column]))) named.push_back(column);
  }
  // Beside another time, T is a unit, as in a table of units A to Z.
  if (named.size() > 1) {
    std::erase_if(named, [&](std::size_t k) { return k != named[0] && table.header()[k] == "T"; });
  }
  // So is KW, for Kuwait, among many columns and away from the times at their head.
  constexpr std::size_t kFewColumns = 8;
  if (table.columns() > kFewColumns && !named.empty() && named[0] <= 1) {
    std::erase_if(named, [&](std::size_t k) { return k > 3 && !holds_calendar_times(table, k); });
  }
  if (named.empty()) {
    // A first column of numbers is likelier to be the time than a date far from it.
    const std::size_t searched = table.mostly_numbers(0) ? 3 : table.columns();
    for (std::size_t column = 0; column < std::min(table.columns(), searched); ++column) {
      if (holds_calendar_times(table, column) && !table.mostly_numbers(column)) return {column};
    }
    if (!numbers_the_rows(table, 0)) table.restore_row_names();
    return {0};
  }

  const std::vector<std::size_t> all = named;
  const auto dates_data = [&](std::size_t k) { return names_version(table.header()[k]); };
  if (!std::ranges::all_of(named, dates_data)) std::erase_if(named, dates_data);

  const auto with_role = [&](Role role) -> std::optional<std::size_t> {
    for (const std::size_t column : named) {
      if (role_of(table.header()[column]) == role) return column;
    }
    return std::nullopt;
  };
  const auto year = with_role(Role::kYear);
  const auto week = with_role(Role::kWeek);
  const auto month = with_role(Role::kMonth);
  const auto dated = std::find_if(named.begin(), named.end(), [&](std::size_t column) {
    return holds_calendar_times(table, column);
  });
  TimeColumns columns{named[0]};
  if (dated != named.end()) {
    columns = {*dated};
  } else if (year && month && with_role(Role::kDay)) {
    columns = {*month, year, with_role(Role::kDay)};
  } else if (year && (week || month)) {
    columns = {week ? *week : month.value_or(0), year};
  } else if (year == named[0] && named.size() > 1) {
    columns = {named[1]};
  }
  for (const std::size_t column : all) {
    if (!columns.contains(column)) columns.spare.push_back(column);
  }
  return columns;
}

Times read_times(const Table& table, const TimeColumns& columns,
                 const std::vector<std::size_t>& rows, const Options& options) {
  // A long table repeats each time for every unit, so each spelling is parsed once.
  std::unordered_map<std::string, std::size_t> numbers;
  std::vector<std::string> texts;
  std::vector<std::size_t> first_rows;
  std::vector<std::size_t> text_of_row;
  text_of_row.reserve(rows.size());
  for (const std::size_t row : rows) {
    std::string text = time_text(table, row, columns.main);
    if (columns.year) {
      const std::string year = time_text(table, row, *columns.year);
      if (year.size() != 4 || !is_digits(year)) {
        table.reject(row, *columns.year, cite(year) + " is not a year of four digits");
      }
      if (text.empty()) table.reject(row, columns.main, "the time is empty");
      text.insert(0, year + '-');
    }
    if (columns.day) text += '-' + time_text(table, row, *columns.day);
    const auto [entry, added] = numbers.try_emplace(text, texts.size());
    if (added) {
      texts.push_back(std::move(text));
      first_rows.push_back(row);
    }
    text_of_row.push_back(entry->second);
  }
  const Times distinct = parse_times(texts, role_of(table.header()[columns.main]), options,
                                     [&](std::size_t k, const std::string& cause) {
                                       table.reject(first_rows[k], columns.main, cause);
                                     });
  Times times{distinct.kind, {}};
  times.values.reserve(rows.size());
  for (const std::size_t text : text_of_row) times.values.push_back(distinct.values[text]);
  return times;
}

Times read_times(const Table& table, std::size_t column, const Options& options) {
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return read_times(table, {column}, rows, options);
}

}  // namespace epiweave
