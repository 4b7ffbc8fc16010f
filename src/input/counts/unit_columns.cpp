#include "input/counts/unit_columns.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

bool has_empty_label(const RowGroups& groups) {
  return std::ranges::count(groups.labels, "") > 0;
}

bool holds_text(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.missing(row, column)) continue;
    return !table.mostly_numbers(column) && !is_calendar_time(table.text(row, column));
  }
  return false;
}

/// The column without a gap that has the most values, but fewer than `limit`.
std::optional<std::size_t> finest_column(const Table& table,
                                         const std::vector<std::size_t>& columns,
                                         std::size_t limit) {
  std::optional<std::size_t> best;
  std::size_t most = 0;
  for (const std::size_t column : columns) {
    const RowGroups groups = group_rows(table, every_row(table), {column});
    if (groups.size <= most || groups.size >= limit || has_empty_label(groups)) continue;
    best = column;
    most = groups.size;
  }
  return best;
}

}  // namespace

std::vector<std::size_t> given_unit_columns(const Table& table, const Options& options) {
  if (!options.has("unit-column")) return {};
  const std::string& text = options.text("unit-column");
  if (const auto whole = table.find(text)) return {*whole};
  std::vector<std::size_t> columns;
  for (const std::string& name : split(text, ',')) columns.push_back(table.column(name));
  return columns;
}

std::vector<std::size_t> place_columns(const Table& table,
                                       const std::vector<std::size_t>& columns) {
  std::vector<std::size_t> places;
  for (const std::size_t column : columns) {
    const std::string& heading = table.header()[column];
    if (!mentions_place(heading) || fold(heading) == "unit") continue;
    const std::string key = fold(heading);
    if (role_of(heading) == Role::kPlace || holds_text(table, column) || key.ends_with("id") ||
        key.ends_with("code") || key.ends_with("fips")) {
      places.push_back(column);
    }
  }
  return places;
}

std::optional<std::size_t> headed_as_unit(const Table& table,
                                          const std::vector<std::size_t>& columns) {
  for (const Role role : {Role::kId, Role::kPlace, Role::kName}) {
    for (const std::size_t column : columns) {
      if (role_of(table.header()[column]) == role) return column;
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> guess_unit_column(const Table& table, std::size_t time,
                                             const std::vector<std::size_t>& columns) {
  const std::vector<std::size_t> places = place_columns(table, columns);
  const std::optional<std::size_t> headed = headed_as_unit(table, columns);
  if (!headed) return finest_column(table, places, SIZE_MAX);
  if (columns.size() <= 2 && role_of(table.header()[*headed]) == Role::kPlace) return headed;
  const std::vector<std::size_t> rows = every_row(table);
  const RowGroups own = group_rows(table, rows, {*headed});
  const bool is_place = std::ranges::count(places, *headed) > 0;
  if (is_place && own.size > 1) return headed;

  const bool numbers_rows =
      own.size == rows.size() && own.size > 2 && group_rows(table, rows, {time}).size > 1;
  if (numbers_rows) {
    if (const auto place = finest_column(table, places, rows.size())) return place;
    std::vector<std::size_t> texts = columns;
    std::erase_if(texts, [&](std::size_t column) { return !holds_text(table, column); });
    return finest_column(table, texts, rows.size());
  }
  const std::optional<std::size_t> place = finest_column(table, places, SIZE_MAX);
  if (!place || !own.split_by(table, *place)) return headed;
  return group_rows(table, rows, {*place}).size >= own.size ? place : headed;
}

std::string unit_column_advice(const Table& table, const std::vector<std::size_t>& rows,
                               const std::vector<std::size_t>& columns) {
  constexpr std::size_t kMostColumns = 10;
  const std::size_t tried = std::min(columns.size(), kMostColumns);
  const std::vector<std::size_t> distinct = group_rows(table, rows, columns).first_rows();
  std::vector<std::size_t> best = columns;
  std::size_t most = 0;
  const auto consider = [&](const std::vector<std::size_t>& key) {
    const RowGroups groups = group_rows(table, distinct, key);
    if (groups.size <= most || has_empty_label(groups)) return;
    best = key;
    most = groups.size;
  };
  for (std::size_t a = 0; a < tried; ++a) consider({columns[a]});
  for (std::size_t a = 0; a < tried; ++a) {
    for (std::size_t b = a + 1; b < tried; ++b) consider({columns[a], columns[b]});
  }
  return "--unit-column " + shell_word(join(headings_of(table, best), ","));
}

std::vector<std::vector<std::string>> unit_namings(const Table& table, const RowGroups& units,
                                                   const std::vector<std::size_t>& columns) {
  std::vector<std::vector<std::string>> namings{units.labels};
  const std::vector<std::size_t> first = units.first_rows();
  for (const std::size_t column : columns) {
    const std::string& heading = table.header()[column];
    if (!mentions_place(heading) && !headed_as_unit(table, {column}) &&
        !holds_text(table, column)) {
      continue;
    }
    if (units.split_by(table, column)) continue;
    std::vector<std::string>& names = namings.emplace_back();
    for (const std::size_t row : first) names.emplace_back(table.text(row, column));
  }
  return namings;
}

std::vector<std::string> headings_of(const Table& table, const std::vector<std::size_t>& columns) {
  std::vector<std::string> headings;
  headings.reserve(columns.size());
  for (const std::size_t column : columns) headings.push_back(table.header()[column]);
  return headings;
}

}  // namespace epiweave
