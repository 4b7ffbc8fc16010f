// Tells the layouts apart, and finds the columns of times, units and counts.

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/unit_columns.hpp"
#include "input/numbers.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {

CountSheet SheetReader::read_by_layout() {
  const std::string layout =
      options_.has("layout") ? options_.choice("layout", {"wide", "long", "transposed"}) : "";
  use("layout");
  if (const Columns parts = parts_of_year();
      !parts.empty() && (layout.empty() || layout == "transposed")) {
    return count_by(read_yearly_rows(parts), std::nullopt);
  }
  if (layout == "transposed" || (layout.empty() && looks_transposed())) {
    return count_by(read_transposed(), Role::kDay);
  }
  const TimeColumns time = time_columns();
  const std::optional<Role> heading = role_of(table_.header()[time.main]);
  if (layout == "wide") return count_by(read_wide(time), heading);
  if (options_.has("count-by")) return read_line_list(time);

  const Columns others = other_columns(time);
  const Columns given = named_units();
  std::optional<std::size_t> count = named_column("count-column");
  const bool count_given = count.has_value();
  if (!count) count = column_with_role(Role::kCount);
  const std::optional<std::size_t> value = count ? count : column_with_role(Role::kValue);
  const std::optional<std::size_t> headed = headed_as_unit(table_, others);
  std::optional<std::size_t> unit = headed;
  if (!given.empty()) {
    unit = given[0];
  } else if (value) {
    unit = guess_unit_column(table_, time.main, others);
    if (headed && unit != headed) {
      note(fmt::format("{} does not seem to name the units; if it does, use --unit-column",
                       cite(table_.header()[*headed])));
      if (!unit) return read_long(time, {}, *value);
    }
  }
  if (unit) count = value;
  if (others.size() == 2) {
    // Of two columns, one that is known gives the other away, and so does one that holds text.
    const auto other_than = [&](std::size_t column) { return others[column == others[0] ? 1 : 0]; };
    if (!unit && others[0] != count && !table_.mostly_numbers(others[0]) &&
        !table_.missing(0, others[0]) && std::ranges::count(conditioned_, others[0]) == 0) {
      unit = others[0];
    }
    if (!unit && layout == "long") unit = count ? other_than(*count) : others[0];
    if (unit && !count && table_.mostly_numbers(other_than(*unit))) count = other_than(*unit);
  }
  if (count && (unit || count_given || others.size() == 1)) {
    return read_long(time, given.empty() && unit ? Columns{*unit} : given, *count);
  }
  // Among many columns of numbers that follow the time, ID is Idaho.
  const bool all_units = layout.empty() && given.empty() && others.size() > 8 && unit > others[0] &&
                         std::all_of(others.begin(), others.end(),
                                     [&](std::size_t k) { return table_.mostly_numbers(k); });
  const auto has_many_rows_a_time = [&] {
    const bool places = !place_columns(table_, others).empty();
    const auto numeric = [&](std::size_t column) { return table_.mostly_numbers(column); };
    if (!places && (count || std::ranges::all_of(others, numeric))) return false;
    const RowGroups times =
        group_rows(table_, every_row(table_),
                   {time.main, time.year.value_or(time.main), time.day.value_or(time.main)});
    return places ? times.repeats() : 2 * times.size <= table_.rows();
  };
  if ((unit && !all_units) || layout == "long" || (!unit && has_many_rows_a_time())) {
    const Columns candidates = count_candidates(time);
    table_.reject_header(fmt::format(
        "no column is headed as the counts. {}If each row is one case, use --count-by week; if "
        "each column is a unit, --layout wide",
        candidates.empty() ? ""
                           : fmt::format("Name it with --count-column: {} could hold them. ",
                                         cite_some(headings_of(table_, candidates), 30))));
  }
  if (count && std::any_of(others.begin(), others.end(), [&](std::size_t column) {
        return column != count && !holds_remarks(column) &&
               std::ranges::count(conditioned_, column) == 0;
      })) {
    table_.reject_header(fmt::format(
        "{} holds counts, but what the other columns hold is unclear. Use --unit-column to name "
        "the units, --count-column for one series, or --layout wide if each column is a unit",
        cite(table_.header()[*count])));
  }
  return read_wide(time);
}

bool SheetReader::looks_transposed() const {
  const std::vector<std::string>& header = table_.header();
  if (options_.has("time-column") ||
      std::any_of(header.begin(), header.end(),
                  [](const auto& name) { return is_time_role(role_of(name)); })) {
    return false;
  }
  const std::optional<Role> corner = role_of(header[0]);
  if (corner == Role::kId || corner == Role::kPlace || corner == Role::kName) {
    return header.size() > 2 && spell_time(header[header.size() - 2]).has_value();
  }
  if (is_calendar_time(table_.text(0, 0))) return false;
  return std::count_if(header.begin(), header.end(), is_calendar_time) >= 2;
}

TimeColumns SheetReader::time_columns() {
  const std::optional<std::size_t> named = named_column("time-column");
  if (!named) {
    TimeColumns time = find_time_columns(table_);
    if (spell_time(table_.header()[time.main])) {
      table_.reject_header("the first row holds data. Put a header above it, such as time,cases");
    }
    // FluView's tables are known by this column.
    const bool american = table_.find("region type").has_value() ||
                          fold(table_.header()[time.main]).find("mmwr") != std::string::npos;
    if (american && !options_.has("week-system")) {
      warn("these seem to be US weeks, but are read as ISO weeks. Use --week-system mmwr");
    } else if (has_word(table_.header()[time.main], "epi,epiweek") &&
               !options_.has("week-system")) {
      note("took the weeks as ISO weeks. If they start on Sundays, use --week-system mmwr");
    }
    return time;
  }
  TimeColumns time{*named};
  const std::optional<Role> role = role_of(table_.header()[*named]);
  if ((role == Role::kWeek || role == Role::kMonth) && !is_calendar_time(table_.text(0, *named))) {
    time.year = column_with_role(Role::kYear);
  }
  for (std::size_t column = 0; column < table_.columns(); ++column) {
    const std::string& heading = table_.header()[column];
    if (!time.contains(column) && heading != "T" && is_time_role(role_of(heading))) {
      time.spare.push_back(column);
    }
  }
  return time;
}

std::optional<std::size_t> SheetReader::named_column(std::string_view option) {
  if (!options_.has(option)) return std::nullopt;
  use(option);
  return table_.column(options_.text(option));
}

SheetReader::Columns SheetReader::named_units() {
  use("unit-column");
  return given_unit_columns(table_, options_);
}

std::optional<std::size_t> SheetReader::column_with_role(Role role) const {
  for (const std::size_t column : table_.find_all(role)) {
    if (!ignored(column)) return column;
  }
  return std::nullopt;
}

bool SheetReader::holds_remarks(std::size_t column) const {
  bool any = false;
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    if (table_.missing(row, column)) continue;
    const std::string_view text = table_.text(row, column);
    if (std::any_of(text.begin(), text.end(), is_digit) || fold(text).size() < 2) return false;
    any = true;
  }
  return any;
}

bool SheetReader::ignored(std::size_t column) const {
  return !ignored_.empty() && std::find(ignored_.begin(), ignored_.end(),
                                        fold(table_.header()[column])) != ignored_.end();
}

std::vector<std::size_t> SheetReader::other_columns(const TimeColumns& time) const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < table_.columns(); ++column) {
    if (!time.contains(column) && !ignored(column)) columns.push_back(column);
  }
  return columns;
}

SheetReader::Columns SheetReader::count_candidates(const TimeColumns& time) const {
  Columns columns = other_columns(time);
  std::erase_if(columns, [&](std::size_t column) {
    const std::string& heading = table_.header()[column];
    if (headed_as_unit(table_, {column}) || !place_columns(table_, {column}).empty() ||
        role_of(heading) == Role::kPopulation) {
      return true;
    }
    constexpr std::size_t kSample = 5000;
    bool any = false;
    for (std::size_t row = 0; row < table_.rows(); row += table_.rows() / kSample + 1) {
      std::optional<double> number = table_.try_number(row, column);
      if (!number) number = number_readings(table_.text(row, column)).point;
      if (number ? *number != std::floor(*number)
                 : !table_.missing(row, column) && table_.text(row, column).size() > 3) {
        return true;
      }
      any = any || number;
    }
    return !any;
  });
  return columns;
}

}  // namespace epiweave
