// Tables with a column for each unit, or for each time.

#include <algorithm>

#include "base/error.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/unit_columns.hpp"
#include "input/numbers.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {
namespace {

/// True for headings that speak of different things, such as cases and deaths.
bool are_measures(const std::vector<std::string>& headings) {
  constexpr std::string_view kMeasures[] = {"cases,case,confirmed,faelle",
                                            "deaths,death,todesfaelle",
                                            "tests,tested",
                                            "recovered,genesen",
                                            "admissions,hospitalized,hospitalised,hospitalizations",
                                            "population,bevoelkerung"};
  return std::ranges::count_if(kMeasures, [&](std::string_view words) {
           return std::ranges::any_of(headings, [&](const std::string& heading) {
             return has_word(split_at_capitals(heading), words);
           });
         }) > 1;
}

}  // namespace

CountSheet SheetReader::read_wide(const TimeColumns& time) {
  std::vector<std::size_t> columns = other_columns(time);
  std::erase_if(columns, [&](std::size_t column) {
    if (std::ranges::count(conditioned_, column) > 0) return true;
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
  const std::vector<bool> dropped = reading_.filter.dropped({headings_of(table_, columns)});
  for (std::size_t k = columns.size(); k-- > 0;) {
    if (dropped[k]) columns.erase(columns.begin() + static_cast<std::ptrdiff_t>(k));
  }
  if (columns.empty()) fail_input("{}: --drop-units leaves no unit", table_.file());
  const std::vector<std::size_t> rows = timed_rows(time);
  Times times = row_times(time, rows);
  if (const auto repeat = find_repeat(times)) {
    table_.reject(
        rows[repeat->second], time.main,
        fmt::format(
            "the time {} is repeated from line {}{}",
            time_label(times.kind, times.values[repeat->second]), table_.line(rows[repeat->first]),
            is_time_role(role_of(table_.header()[time.main])) && columns.size() > 4 &&
                    columns.size() == other_columns(time).size()
                ? ""
                : ". If this is not a wide table with its times in this column, name the "
                  "columns with --time-column, --unit-column and --count-column, or "
                  "choose rows with --where. If each row is one case, use --count-by week"));
  }
  std::vector<std::string> labels;
  for (const std::size_t column : columns) {
    const std::string& label = table_.header()[column];
    if (label.empty()) table_.reject(rows[0], column, "the column has no heading");
    if (!table_.missing(rows[0], column) && !table_.try_number(rows[0], column) &&
        !table_.mostly_numbers(column)) {
      table_.reject(rows[0], column,
                    cite(table_.text(rows[0], column)) +
                        " is not a count. Leave the column out with --ignore-columns, or if this "
                        "marks a missing count, use --missing-mark. If each row is one case, use "
                        "--count-by week");
    }
    labels.push_back(label);
  }
  if (!options_.has("layout") && are_measures(labels)) {
    warn(fmt::format(
        "each column is read as a unit, but {} seem to count different things. Name one with "
        "--count-column, or confirm with --layout wide",
        cite_some(labels)));
  }
  CountSheet sheet = blank_sheet("wide", std::move(times), std::move(labels));
  auto cell = sheet.counts.begin();
  for (const std::size_t row : rows) {
    for (const std::size_t column : columns) *cell++ = count_at(row, column);
  }
  warn_of_subtotals(sheet, {}, {});
  return sheet;
}

CountSheet SheetReader::read_transposed() {
  Columns unit = named_units();
  const bool guessed = unit.empty();
  if (guessed) {
    Columns all = other_columns({table_.columns()});
    const std::optional<std::size_t> headed = headed_as_unit(table_, all);
    if (!headed && spell_time(table_.header()[0])) table_.restore_row_names();
    all = other_columns({table_.columns()});
    unit = {headed.value_or(all.empty() ? 0 : all[0])};
  }

  Columns columns;
  Columns described;
  std::vector<std::string> headings;
  for (const std::size_t column : other_columns({unit[0]})) {
    if (std::ranges::count(unit, column) > 0) continue;
    std::string heading = table_.header()[column];
    if (heading.starts_with('X')) heading.erase(0, 1);  // R's mark on a heading that is a number.
    // What stands before the first time describes the unit; after it, only words may.
    const std::optional<Role> role = role_of(heading);
    const bool words = !heading.empty() && std::ranges::none_of(heading, is_digit);
    if (((columns.empty() || words) && !spell_time(heading)) || role == Role::kTotal ||
        role == Role::kUnknown) {
      described.push_back(column);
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
  const RowGroups units = kept_units(every_row(table_), unit, described);
  const std::vector<std::size_t> first = units.first_rows();
  const bool adds_rows = !guessed && options_.has("count-by") && units.repeats();
  if (adds_rows) {
    warn(
        fmt::format("rows with the same {} are added up, which is right only if no case is in two "
                    "of them; --where chooses rows",
                    cite_some(headings_of(table_, unit))));
  }
  for (std::size_t k = 0; k < units.rows.size(); ++k) {
    const std::string& label = units.labels[units.group[k]];
    if (!label.empty() && (adds_rows || first[units.group[k]] == units.rows[k])) continue;
    Columns keys = unit;
    keys.insert(keys.end(), described.begin(), described.end());
    const Columns places = place_columns(table_, keys);
    const bool suffice = !places.empty() && !group_rows(table_, units.rows, places).repeats();
    table_.reject(
        units.rows[k], unit[0],
        (label.empty() ? "the unit is empty"
                       : fmt::format("the unit {} is repeated from line {}", cite(label),
                                     table_.line(first[units.group[k]]))) +
            (suffice ? ". Name the units with " + unit_column_advice(table_, units.rows, places)
             : described.empty()
                 ? ""
                 : ". Choose rows with --where, or name several columns with --unit-column") +
            (suffice && !guessed && !label.empty() ? ", or add the rows up with --count-by" : ""));
  }
  if (!described.empty()) {
    note(fmt::format("the units are in {}{}; set aside the {} {}",
                     cite_some(headings_of(table_, unit)), guessed ? " (see --unit-column)" : "",
                     described.size() == 1 ? "column" : "columns",
                     cite_some(headings_of(table_, described), 12)));
  }
  CountSheet sheet = blank_sheet("transposed", std::move(times), units.labels);
  for (std::size_t k = 0; k < units.rows.size(); ++k) {
    for (std::size_t time = 0; time < columns.size(); ++time) {
      double& cell = sheet.counts[time * units.size + units.group[k]];
      cell = (cell == CountSheet::kAbsent ? 0 : cell) + count_at(units.rows[k], columns[time]);
    }
  }
  warn_of_subtotals(sheet, units, described);
  return sheet;
}

}  // namespace epiweave
