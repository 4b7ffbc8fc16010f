// Tells the layouts apart, and reads what is common to them.

#include "input/count_sheet.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/limits.hpp"
#include "input/numbers.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {

void check_count_limits(std::size_t times, std::size_t units, const std::string& file) {
  if (units > limits::kUnits) {
    fail_input("{}: {} units are past the limit of {}", file, units, limits::kUnits);
  }
  if (times > limits::kTimes) {
    fail_input("{}: {} times are past the limit of {}", file, times, limits::kTimes);
  }
  if (times * units > limits::kCountCells) {
    fail_input("{}: {} times by {} units are past the limit of {} counts", file, times, units,
               limits::kCountCells);
  }
}

std::optional<double> zero_or_missing(const Options& options, std::string_view name) {
  if (!options.has(name)) return std::nullopt;
  return options.choice(name, {"zero", "missing"}) == "zero" ? 0.0 : NAN;
}

std::optional<std::pair<std::size_t, std::size_t>> find_repeat(const Times& times) {
  std::unordered_map<std::int64_t, std::size_t> seen;
  for (std::size_t k = 0; k < times.values.size(); ++k) {
    const auto [entry, added] = seen.try_emplace(times.values[k], k);
    if (!added) return std::pair(entry->second, k);
  }
  return std::nullopt;
}

SheetReader::SheetReader(Table table, const Options& options, std::vector<std::string>& notes)
    : table_(std::move(table)),
      options_(options),
      notes_(notes),
      empty_cell_(zero_or_missing(options, "empty-cells")) {
  for (const std::string& names : options.list("ignore-columns")) {
    ignored_.push_back(fold(names));  // A heading may have a comma in it.
    for (const std::string& name : split(names, ',')) ignored_.push_back(fold(name));
  }
}

CountSheet SheetReader::read(std::optional<int> year) {
  if (table_.rows() == 0) table_.reject_header("there are no counts below the header");
  if (!table_.survstat_axes().empty()) return read_survstat(year);
  if (options_.has("count-by")) return read_line_list(time_columns());
  const std::string layout =
      options_.has("layout") ? options_.choice("layout", {"wide", "long", "transposed"}) : "";
  if (layout == "transposed" || (layout.empty() && looks_transposed())) return read_transposed();

  const TimeColumns time = time_columns();
  if (layout == "wide") return read_wide(time);
  const std::vector<std::size_t> others = other_columns(time);
  std::optional<std::size_t> unit = named_column("unit-column");
  std::optional<std::size_t> count = named_column("count-column");
  const bool count_given = count.has_value();
  if (!unit) unit = column_with_role({Role::kId, Role::kPlace, Role::kName});
  if (!count) count = column_with_role({Role::kCount});
  if (!count && unit) count = column_with_role({Role::kValue});
  if (others.size() == 2) {
    // Of two columns, one that is known gives the other away, and so does one that holds text.
    const auto other_than = [&](std::size_t column) { return others[column == others[0] ? 1 : 0]; };
    if (!unit && others[0] != count && !table_.mostly_numbers(others[0]) &&
        !table_.missing(0, others[0])) {
      unit = others[0];
    }
    if (!unit && layout == "long") unit = count ? other_than(*count) : others[0];
    if (unit && !count && table_.mostly_numbers(other_than(*unit))) count = other_than(*unit);
  }
  if (count && (unit || count_given || others.size() == 1)) return read_long(time, unit, *count);
  // Among many columns of numbers that follow the time, ID is Idaho.
  const bool all_units = layout.empty() && !options_.has("unit-column") && others.size() > 8 &&
                         unit > others[0] &&
                         std::all_of(others.begin(), others.end(),
                                     [&](std::size_t k) { return table_.mostly_numbers(k); });
  if ((unit && !all_units) || layout == "long") {
    table_.reject_header(
        "there is no column of counts. If each row is one case, use --count-by week; if each "
        "column is a unit, --layout wide; otherwise "
        "name the columns with --unit-column and --count-column");
  }
  if (count && std::any_of(others.begin(), others.end(), [&](std::size_t column) {
        return column != count && !holds_remarks(column);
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
    return time;
  }
  TimeColumns time{*named};
  const std::optional<Role> role = role_of(table_.header()[*named]);
  if ((role == Role::kWeek || role == Role::kMonth) && !is_calendar_time(table_.text(0, *named))) {
    time.year = column_with_role({Role::kYear});
  }
  for (std::size_t column = 0; column < table_.columns(); ++column) {
    const std::string& heading = table_.header()[column];
    if (!time.contains(column) && heading != "T" && is_time_role(role_of(heading))) {
      time.spare.push_back(column);
    }
  }
  return time;
}

std::optional<std::size_t> SheetReader::named_column(std::string_view option) const {
  if (!options_.has(option)) return std::nullopt;
  return table_.column(options_.text(option));
}

std::optional<std::size_t> SheetReader::column_with_role(std::initializer_list<Role> roles) const {
  for (const Role role : roles) {
    for (const std::size_t column : table_.find_all(role)) {
      if (!ignored(column)) return column;
    }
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

std::vector<std::size_t> SheetReader::timed_rows(const TimeColumns& time) {
  const auto is_summary = [&](std::size_t row, std::size_t column) {
    const std::optional<Role> role = role_of(table_.text(row, column));
    return role == Role::kTotal || role == Role::kUnknown;
  };
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    if (!is_summary(row, time.main) && !(time.year && is_summary(row, *time.year))) {
      rows.push_back(row);
    }
  }
  if (rows.empty()) table_.reject_header("there are no counts below the header");
  if (rows.size() < table_.rows()) {
    note(fmt::format("set aside {} with Total or Unknown for a time",
                     how_many(table_.rows() - rows.size(), "row")));
  }
  for (const std::size_t column : time.spare) {
    note(fmt::format("the times are those of {}, and {} is not used",
                     cite(table_.header()[time.main]), cite(table_.header()[column])));
  }
  return rows;
}

double SheetReader::count_at(std::size_t row, std::size_t column) const {
  const std::string_view text = table_.text(row, column);
  if (text.size() == 1 && is_digit(text[0])) return text[0] - '0';
  if (text.empty()) {
    if (empty_cell_) return *empty_cell_;
    table_.reject(row, column,
                  "the cell is empty. Say what that means with --empty-cells zero or --empty-cells "
                  "missing");
  }
  if (is_not_available(text)) return NAN;
  const double count = table_.number(row, column);
  if (count < 0) table_.reject(row, column, fmt::format("the count {} is negative", cite(text)));
  if (count != std::floor(count)) {
    table_.reject(
        row, column,
        fmt::format("the count {} is not a whole number; the model needs cases, not rates",
                    cite(text)));
  }
  if (count > limits::kCount) {
    table_.reject(row, column,
                  fmt::format("the count {} is past the limit of {}", cite(text), limits::kCount));
  }
  return std::abs(count);  // Not -0.
}

CountSheet SheetReader::blank_sheet(std::string layout, Times times,
                                    std::vector<std::string> labels) const {
  check_count_limits(times.values.size(), labels.size(), table_.file());
  std::vector<double> counts(times.values.size() * labels.size(), CountSheet::kAbsent);
  return {{table_.file(), table_.encoding(), table_.separator_name(), std::move(layout)},
          std::move(times),
          std::move(labels),
          std::move(counts)};
}

void SheetReader::note(std::string_view remark) {
  notes_.push_back(fmt::format("{}: {}", table_.file(), remark));
}

}  // namespace epiweave
