// Joins the files of counts into one table, and settles the cells that none of them has.

#include "input/counts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/count_checks.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/counts/count_units.hpp"
#include "input/counts/cumulative.hpp"
#include "input/counts/idle_options.hpp"
#include "input/counts/time_axis.hpp"
#include "input/shapes.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

constexpr std::string_view kAbsentAdvice =
    "Say what that means with --absent-rows zero or --absent-rows missing";

std::vector<CountSheet> read_sheets(CountReading& reading) {
  const Options& options = reading.options;
  const std::vector<std::string> paths = options.list("counts");
  if (paths.empty()) fail_input("--counts is required");
  if (options.flag("seven-day-sums") &&
      (!options.has("count-by") || options.text("count-by") != "week" ||
       options.flag("cumulative"))) {
    options.reject("seven-day-sums", "it needs --count-by week, and no --cumulative");
  }
  std::vector<int> years;
  for (const std::string& item : options.list("year")) {
    for (const std::string& text : split(item, ',')) {
      const std::int64_t year = parse_integer(text).value_or(0);
      if (year < 1000 || year > 2999) options.reject("year", cite(text) + " is not a year");
      years.push_back(static_cast<int>(year));
    }
  }
  if (!years.empty() && years.size() != paths.size()) {
    options.reject("year", fmt::format("give one year for each file of --counts, not {} for {}",
                                       years.size(), paths.size()));
  }
  std::vector<CountSheet> sheets;
  for (std::size_t k = 0; k < paths.size(); ++k) {
    SheetReader reader(read_table(paths[k], options, reading.notes), reading);
    sheets.push_back(reader.read(years.empty() ? std::nullopt : std::optional(years[k])));
  }
  reading.filter.check_names();
  return sheets;
}

void place_sheet(const CountSheet& sheet, const std::vector<std::optional<std::size_t>>& columns,
                 const TimeAxis& axis, CountReading& reading, CountTable& table) {
  const bool cumulative = reading.options.flag("cumulative");
  std::set<std::size_t> shared_rows;
  for (std::size_t time = 0; time < sheet.times.values.size(); ++time) {
    const std::optional<std::size_t> row = axis.row_of(sheet.times.values[time]);
    for (std::size_t label = 0; row && label < columns.size(); ++label) {
      const std::optional<std::size_t> unit = columns[label];
      const double count = sheet.counts[time * columns.size() + label];
      if (!unit || count == CountSheet::kAbsent) continue;
      double& cell = table.counts[*row * table.units.size() + *unit];
      if (cell != CountSheet::kAbsent && !sheet.summed) {
        fail_input("{}: the time {} is repeated for {}: an earlier file or row has it too",
                   sheet.source.file, table.times[*row], cite(sheet.labels[label]));
      }
      if (cell > 0 && count > 0) shared_rows.insert(*row);
      cell = cell == CountSheet::kAbsent ? count
             : cumulative                ? std::fmax(cell, count)
                                         : cell + count;
    }
  }
  // Two files may split a week at either end between them.
  if (shared_rows.size() > 2 && !cumulative) {
    reading.notes.push_back(fmt::format(
        "{}{}: at {}, from {}, its cases are added to those that an earlier file or another "
        "spelling has for the same unit",
        sheet.counts_rows ? "" : "warning: ", sheet.source.file,
        how_many(shared_rows.size(), "time"), table.times[*shared_rows.begin()]));
  }
}

/// Units of --units that no file names were kept only because they are known to have no case.
void zero_unnamed_units(const UnitColumns& columns, CountTable& table) {
  std::vector<bool> named(table.units.size());
  for (const auto& own : columns) {
    for (const std::optional<std::size_t>& unit : own) {
      if (unit) named[*unit] = true;
    }
  }
  for (std::size_t unit = 0; unit < named.size(); ++unit) {
    for (std::size_t cell = unit; !named[unit] && cell < table.counts.size();
         cell += named.size()) {
      table.counts[cell] = 0;
    }
  }
}

/// What else than an absent count may have left no row for this time.
std::string other_cause(const CountSheet& sheet, const CountTable& table, std::size_t row) {
  if (sheet.looks_cumulative) return fmt::format(". But {}", kCumulativeAdvice);
  if (table.times[row].ends_with("W53")) return ". For US weeks, use --week-system mmwr instead";
  const auto alike = find_lookalikes(table.units);
  return alike ? ", unless a unit is misspelt: " + *alike : "";
}

void fill_absent(const std::vector<CountSheet>& sheets, const TimeAxis& axis, CountReading& reading,
                 CountTable& table) {
  const Options& options = reading.options;
  const std::optional<double> given = zero_or_missing(options, "absent-rows");
  std::vector<const CountSheet*> sheet_of_row(axis.size);
  // SurvStat leaves out the weeks and districts without a case, but a whole year is a lost file.
  std::set<int> survstat_years;
  for (const CountSheet& sheet : sheets) {
    for (const std::int64_t time : sheet.times.values) {
      if (const auto row = axis.row_of(time)) sheet_of_row[*row] = &sheet;
      if (sheet.is_survstat()) survstat_years.insert(year_of(axis.kind, time));
    }
  }
  const std::size_t units = table.units.size();
  const CountSheet* nearest = sheets.data();
  std::size_t filled = 0;
  std::string example;
  for (std::size_t row = 0; row < axis.size; ++row) {
    if (sheet_of_row[row] != nullptr) nearest = sheet_of_row[row];
    const bool no_case =
        nearest->is_line_list() ||
        (nearest->is_survstat() && survstat_years.contains(year_of(axis.kind, axis.at(row))));
    for (std::size_t unit = 0; unit < units; ++unit) {
      double& cell = table.counts[row * units + unit];
      if (cell != CountSheet::kAbsent) continue;
      if (!given && !no_case && sheet_of_row[row] == nullptr) {
        fail_input("{}: the time {} is skipped: there is no row for it after {}. {}{}",
                   nearest->source.file, table.times[row],
                   time_label(axis.kind, axis.at(row) - axis.step), kAbsentAdvice,
                   other_cause(*nearest, table, row));
      }
      if (!given && !no_case) {
        fail_input("{}: there is no count for {} at the time {}. {}{}", nearest->source.file,
                   cite(table.units[unit]), table.times[row], kAbsentAdvice,
                   other_cause(*nearest, table, row));
      }
      cell = nearest->counts_rows ? 0 : given.value_or(0);
      if (filled++ == 0)
        example = fmt::format("{} at {}", cite(table.units[unit]), table.times[row]);
    }
  }
  if (filled == 0 || sheets[0].counts_rows) return;
  reading.used.emplace("absent-rows");
  const bool listed = sheets[0].is_line_list();
  const bool doubtful = !given && (!listed || sheets[0].lists_zeros);
  reading.notes.push_back(
      fmt::format("{}{} in no file, such as {}, taken as {}", doubtful ? "warning: " : "",
                  how_many(filled, "count"), example,
                  given    ? (std::isnan(*given) ? "missing" : "0")
                  : listed ? "0. If nothing was reported, use --absent-rows missing"
                           : "0, since SurvStat can leave out what has no case"));
}

/// Puts the sheets on an axis. Cells that none has are CountSheet::kAbsent.
void join_sheets(const std::vector<CountSheet>& sheets, const UnitColumns& columns,
                 const TimeAxis& axis, CountReading& reading, CountTable& table) {
  check_count_limits(axis.size, table.units.size(), sheets[0].source.file);
  for (std::size_t row = 0; row < axis.size; ++row) {
    table.times.push_back(time_label(axis.kind, axis.at(row)));
  }
  table.counts.assign(axis.size * table.units.size(), CountSheet::kAbsent);
  for (std::size_t k = 0; k < sheets.size(); ++k) {
    place_sheet(sheets[k], columns[k], axis, reading, table);
  }
  zero_unnamed_units(columns, table);
}

/// The first row of `axis` takes its difference from the rows before it.
void join_running_totals(std::vector<CountSheet>& sheets, const UnitColumns& columns,
                         const TimeAxis& axis, CountReading& reading, CountTable& table) {
  Options from_start = reading.options;
  from_start.erase("first-time");
  const TimeAxis whole = find_time_axis(sheets, from_start);
  if (whole.step != axis.step) {
    reading.options.reject("first-time", "the running totals before it have another spacing");
  }
  join_sheets(sheets, columns, whole, reading, table);
  const auto cut = static_cast<std::ptrdiff_t>(whole.size - axis.size);
  take_differences(table, whole, std::isnan(zero_or_missing(from_start, "absent-rows").value_or(0)),
                   cut == 0, reading.notes);
  table.times.erase(table.times.begin(), table.times.begin() + cut);
  table.counts.erase(table.counts.begin(), table.counts.begin() + cut * std::ssize(table.units));
}

}  // namespace

std::vector<OptionSpec> count_options() {
  using Kind = OptionSpec::Kind;
  std::vector<OptionSpec> specs = {
      {"counts", Kind::kPaths, "FILE...",
       "Tables of counts: wide (a time, then a column per unit), long (time, unit, count) or "
       "SurvStat exports"},
      {"layout", Kind::kValue, "wide|long|transposed",
       "The layout of the counts. Default: detected"},
      {"count-by", Kind::kValue, "day|week|month",
       "Count the cases of a line list (one row per case), or add up counts, by this interval"},
      {"time-column", Kind::kValue, "NAME", "The column of times. Default: found by its heading"},
      {"unit-column", Kind::kValue, "NAME[,NAME...]",
       "The column of units, or several that name them together"},
      {"count-column", Kind::kValue, "NAME", "The column of counts in a long table"},
      {"ignore-columns", Kind::kList, "NAME[,NAME...]", "Columns that are not units"},
      {"where", Kind::kList, "COLUMN=VALUE",
       "Keep only these rows, or with != all others. Values of one column are alternatives"},
      {"drop-units", Kind::kList, "ID[,ID...]", "Leave out these units, by id or name"},
      {"cumulative", Kind::kFlag, "",
       "The counts are running totals: take differences, from 0 before a unit's first row"},
      {"seven-day-sums", Kind::kFlag, "",
       "Each count is a sum over seven days up to its date: --count-by week takes a week's last"},
      {"missing-mark", Kind::kList, "TEXT", "What stands for a missing count, beside NA: X, say"},
      {"zero-mark", Kind::kList, "TEXT", "What stands for no case, beside 0"},
      {"negative-counts", Kind::kValue, "zero|missing", "What becomes of a negative count"},
      {"absent-rows", Kind::kValue, "zero|missing",
       "What it means that a time, or a time and unit, has no row"},
      {"absent-units", Kind::kValue, "drop|zero",
       "What becomes of units of --units that the counts lack. Default: drop; zero for a line "
       "list"},
      {"year", Kind::kList, "YEAR[,YEAR...]",
       "The year of each SurvStat export. Default: the one in the file's name"},
      {"first-time", Kind::kValue, "TIME", "Leave out the counts before this time"},
      {"last-time", Kind::kValue, "TIME", "Leave out the counts after this time"},
  };
  for (OptionSpec& spec : table_options()) specs.push_back(std::move(spec));
  return specs;
}

CountTable read_counts(const Options& options, std::vector<std::string>& notes) {
  std::optional<UnitTable> units;
  if (options.has("units")) units = read_unit_table(options.text("units"), options, notes);
  const UnitTable* listed = units ? &*units : nullptr;
  CountReading reading{options, notes, UnitFilter(options, listed)};
  std::vector<CountSheet> sheets = read_sheets(reading);
  CountTable table;
  for (const CountSheet& sheet : sheets) table.sources.push_back(sheet.source);
  const UnitColumns columns = match_units(sheets, listed, reading, table);
  if (table.units.empty()) fail_input("{}: no unit is left", sheets[0].source.file);
  const TimeAxis axis = find_time_axis(sheets, options);
  if (axis.heeds_first) reading.used.emplace("first-time");
  if (axis.heeds_last) reading.used.emplace("last-time");
  table.period = axis.period();
  table.interval = axis.interval();
  if (options.flag("cumulative")) {
    join_running_totals(sheets, columns, axis, reading, table);
  } else {
    join_sheets(sheets, columns, axis, reading, table);
  }
  fill_absent(sheets, axis, reading, table);
  check_counts(table, sheets, notes);
  warn_of_idle_options(reading, table);
  if (options.has("shapes")) {
    if (!table.unit_table) {
      table.unit_table.emplace().file = options.text("shapes");
      table.unit_table->ids = table.units;
    }
    add_shapes(*table.unit_table, options, notes);
  }
  return table;
}

}  // namespace epiweave
