// What is common to the layouts: cells, times and the units that are kept.

#include "input/counts/count_sheet.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/cumulative.hpp"
#include "input/counts/decimal_years.hpp"
#include "input/counts/unit_columns.hpp"
#include "input/limits.hpp"
#include "input/numbers.hpp"

namespace epiweave {
namespace {

/// Advice for a column that holds both cases and rates, if another column tells which is which.
std::string advice_on_rates(const Table& table, std::size_t count) {
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (table.mostly_numbers(column) || mentions_place(table.header()[column]) ||
        is_calendar_time(table.text(0, column))) {
      continue;
    }
    const RowGroups kinds = group_rows(table, every_row(table), {column});
    std::vector<bool> fractions(kinds.size);
    for (const std::size_t row : kinds.rows) {
      const double value = table.try_number(row, count).value_or(0);
      if (value != std::floor(value)) fractions[kinds.group[row]] = true;
    }
    std::vector<std::string> whole;
    for (std::size_t kind = 0; kind < kinds.size; ++kind) {
      if (!fractions[kind]) whole.push_back(kinds.labels[kind]);
    }
    if (whole.empty() || kinds.size > 30) continue;
    return fmt::format(
        ". The numbers are whole where {} is {}: choose such rows, as with --where {}",
        cite(table.header()[column]), cite_some(whole),
        shell_word(table.header()[column] + "=" + whole[0]));
  }
  return table.columns() > 2 ? ". If one other column has them, name it with --count-column" : "";
}

}  // namespace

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

bool has_mmwr_weeks(const Options& options) {
  return options.has("week-system") && options.choice("week-system", {"iso", "mmwr"}) == "mmwr";
}

std::optional<std::pair<std::size_t, std::size_t>> find_repeat(const Times& times) {
  std::unordered_map<std::int64_t, std::size_t> seen;
  for (std::size_t k = 0; k < times.values.size(); ++k) {
    const auto [entry, added] = seen.try_emplace(times.values[k], k);
    if (!added) return std::pair(entry->second, k);
  }
  return std::nullopt;
}

SheetReader::SheetReader(Table table, CountReading& reading)
    : table_(std::move(table)),
      reading_(reading),
      options_(reading.options),
      missing_marks_(listed_texts(options_, "missing-mark")),
      zero_marks_(listed_texts(options_, "zero-mark")),
      empty_cell_(zero_or_missing(options_, "empty-cells")),
      negative_count_(zero_or_missing(options_, "negative-counts")) {
  for (const std::string& name : listed_texts(options_, "ignore-columns")) {
    ignored_.push_back(fold(name));
  }
  for (std::size_t column = 0; column < table_.columns(); ++column) {
    if (ignored(column)) use("ignore-columns " + fold(table_.header()[column]));
  }
  // So that a column that is mostly marks still counts as one of numbers.
  std::vector<std::string> marks = missing_marks_;
  marks.insert(marks.end(), zero_marks_.begin(), zero_marks_.end());
  std::erase_if(marks, [](const std::string& mark) { return parse_real(mark).has_value(); });
  table_.set_missing_marks(std::move(marks));
}

CountSheet SheetReader::read(std::optional<int> year) {
  if (table_.rows() == 0) table_.reject_header("there are no counts below the header");
  const bool survstat = !table_.survstat_axes().empty();
  if (!survstat) conditioned_ = apply_conditions(table_, options_, reading_.notes);
  CountSheet sheet = survstat ? read_survstat(year) : read_by_layout();
  if (!survstat) warn_of_levels();
  if (!sheet.summed && !survstat) note_running_totals(sheet);
  sheet.numbering = numbering_;
  if (!survstat) sheet.omits_places = !place_columns(table_, conditioned_).empty();
  if (negatives_ > 0) {
    use("negative-counts");
    note(fmt::format("took {} as {}", how_many(negatives_, "negative count"),
                     options_.text("negative-counts")));
  }
  return sheet;
}

void SheetReader::note_running_totals(CountSheet& sheet) {
  sheet.looks_cumulative = !options_.flag("cumulative") && looks_cumulative(sheet);
  if (sheet.looks_cumulative) warn(kCumulativeAdvice);
}

RowGroups SheetReader::kept_units(std::vector<std::size_t> rows, const Columns& unit,
                                  const Columns& others) {
  RowGroups units = group_rows(table_, rows, unit);
  if (reading_.filter.empty()) return units;
  const std::vector<bool> dropped = reading_.filter.dropped(unit_namings(table_, units, others));
  rows.clear();
  for (std::size_t k = 0; k < units.rows.size(); ++k) {
    if (!dropped[units.group[k]]) rows.push_back(units.rows[k]);
  }
  if (rows.empty()) fail_input("{}: --drop-units leaves no unit", table_.file());
  return group_rows(table_, rows, unit);
}

Times SheetReader::row_times(const TimeColumns& time, const std::vector<std::size_t>& rows) {
  std::optional<DecimalYears> years =
      time.year ? std::nullopt : read_decimal_years(table_, time.main, rows);
  if (!years) return read_times(table_, time, rows, options_);
  note(fmt::format(
      "took the times as decimal years, of {:.4g} rows each, and numbered the rows from "
      "the start of the year {}; --period changes the length of a season",
      years->period, years->first_year));
  numbering_ = {years->period, years->first_year};
  return std::move(years->times);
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
  if (!time.spare.empty()) {
    note(fmt::format("the times are those of {}, and {} {} not used (see --time-column)",
                     cite(table_.header()[time.main]), cite_some(headings_of(table_, time.spare)),
                     time.spare.size() == 1 ? "is" : "are"));
  }
  return rows;
}

double SheetReader::count_at(std::size_t row, std::size_t column) {
  const std::string_view text = table_.text(row, column);
  if (std::ranges::find(missing_marks_, text) != missing_marks_.end()) {
    use("missing-mark");
    return NAN;
  }
  if (std::ranges::find(zero_marks_, text) != zero_marks_.end()) {
    use("zero-mark");
    return 0;
  }
  if (text.size() == 1 && is_digit(text[0])) return text[0] - '0';
  if (text.empty()) {
    use("empty-cells");
    if (empty_cell_) return *empty_cell_;
    table_.reject(row, column,
                  "the cell is empty. Say what that means with --empty-cells zero or --empty-cells "
                  "missing");
  }
  if (is_not_available(text)) return NAN;
  const std::optional<double> read = table_.try_number(row, column);
  if (!read && !number_readings(text).point) {
    table_.reject(row, column,
                  fmt::format("{0} is not a number. If it marks a missing count, use "
                              "--missing-mark={1}; if it means no case, --zero-mark={1}",
                              cite(text), shell_word(text)));
  }
  const double count = read ? *read : table_.number(row, column);
  if (count < 0 && negative_count_) {
    ++negatives_;
    return *negative_count_;
  }
  if (count < 0) {
    table_.reject(row, column,
                  fmt::format("the count {} is negative. If it corrects earlier ones, say what to "
                              "do with --negative-counts zero or --negative-counts missing",
                              cite(text)));
  }
  if (count != std::floor(count)) {
    table_.reject(
        row, column,
        fmt::format("the count {} is not a whole number; the model needs cases, not rates{}",
                    cite(text), advice_on_rates(table_, column)));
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
  reading_.notes.push_back(fmt::format("{}: {}", table_.file(), remark));
}

void SheetReader::warn(std::string_view remark) {
  reading_.notes.push_back(fmt::format("warning: {}: {}", table_.file(), remark));
}

void SheetReader::use(std::string_view option) {
  if (!reading_.used.contains(option)) reading_.used.emplace(option);
}

}  // namespace epiweave
