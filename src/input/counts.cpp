// Joins the files of counts into one table, and settles the cells that none of them has.

#include "input/counts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/count_sheet.hpp"
#include "input/count_units.hpp"
#include "input/time_axis.hpp"
#include "input/unit_index.hpp"

namespace epiweave {
namespace {

constexpr std::string_view kAbsentAdvice =
    "Say what that means with --absent-rows zero or --absent-rows missing";

std::vector<CountSheet> read_sheets(const Options& options, std::vector<std::string>& notes) {
  const std::vector<std::string> paths = options.list("counts");
  if (paths.empty()) fail_input("--counts is required");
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
    SheetReader reader(read_table(paths[k], options, notes), options, notes);
    sheets.push_back(reader.read(years.empty() ? std::nullopt : std::optional(years[k])));
  }
  return sheets;
}

void place_sheet(const CountSheet& sheet, const std::vector<std::optional<std::size_t>>& columns,
                 const TimeAxis& axis, CountTable& table) {
  for (std::size_t time = 0; time < sheet.times.values.size(); ++time) {
    const std::optional<std::size_t> row = axis.row_of(sheet.times.values[time]);
    for (std::size_t label = 0; row && label < columns.size(); ++label) {
      const std::optional<std::size_t> unit = columns[label];
      const double count = sheet.counts[time * columns.size() + label];
      if (!unit || count == CountSheet::kAbsent) continue;
      double& cell = table.counts[*row * table.units.size() + *unit];
      if (cell != CountSheet::kAbsent && !sheet.is_line_list()) {
        fail_input("{}: the time {} is repeated for {}: an earlier file or row has it too",
                   sheet.source.file, table.times[*row], cite(sheet.labels[label]));
      }
      cell = cell == CountSheet::kAbsent ? count : cell + count;
    }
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

void fill_absent(const std::vector<CountSheet>& sheets, const TimeAxis& axis,
                 const Options& options, CountTable& table, std::vector<std::string>& notes) {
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
        fail_input("{}: the time {} is skipped: there is no row for it after {}. {}",
                   nearest->source.file, table.times[row], table.times[row - 1], kAbsentAdvice);
      }
      if (!given && !no_case) {
        const auto alike = find_lookalikes(table.units);
        fail_input(
            "{}: there is no count for {} at the time {}. {}", nearest->source.file,
            cite(table.units[unit]), table.times[row],
            std::string(kAbsentAdvice) + (alike ? ", unless a unit is misspelt: " + *alike : ""));
      }
      cell = nearest->is_line_list() ? 0 : given.value_or(0);
      if (filled++ == 0)
        example = fmt::format("{} at {}", cite(table.units[unit]), table.times[row]);
    }
  }
  if (filled == 0 || sheets[0].is_line_list()) return;
  notes.push_back(fmt::format("{}{} in no file, such as {}, taken as {}",
                              given ? "" : "warning: ", how_many(filled, "count"), example,
                              !given ? "0, since SurvStat can leave out what has no case"
                              : std::isnan(*given) ? "missing"
                                                   : "0"));
}

void note_gaps(const CountTable& table, bool survstat, std::vector<std::string>& notes) {
  const auto missing = static_cast<std::size_t>(std::count_if(
      table.counts.begin(), table.counts.end(), [](double c) { return std::isnan(c); }));
  if (missing == table.counts.size())
    fail_input("{}: every count is missing", table.sources[0].file);
  if (missing > 0)
    notes.push_back(fmt::format("{} missing, which is not 0", how_many(missing, "count")));

  std::size_t used_rows = 0;
  double cases = 0;
  for (std::size_t cell = 0; cell < table.counts.size(); ++cell) {
    if (!(table.counts[cell] > 0)) continue;
    cases += table.counts[cell];
    used_rows = cell / table.units.size() + 1;
  }
  const std::size_t empty_rows = table.times.size() - used_rows;
  if (used_rows == 0) {
    notes.emplace_back("warning: the counts hold no case at all");
  } else if (empty_rows >= 3 ||
             (empty_rows > 0 && (survstat || cases > 10.0 * static_cast<double>(used_rows)))) {
    // One or two empty rows are nothing unusual for a rare disease.
    notes.push_back(fmt::format(
        "warning: the counts end with {} without a case, from {}, as an unfinished year does. If "
        "they are yet to be reported, use --last-time {}",
        how_many(empty_rows, table.interval == "week" ? "empty week" : "empty row"),
        table.times[used_rows], table.times[used_rows - 1]));
  }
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
       "Read a line list (one row per case) and count its cases by this interval"},
      {"time-column", Kind::kValue, "NAME", "The column of times. Default: found by its heading"},
      {"unit-column", Kind::kValue, "NAME", "The column of units in a long table or line list"},
      {"count-column", Kind::kValue, "NAME", "The column of counts in a long table"},
      {"ignore-columns", Kind::kList, "NAME[,NAME...]", "Columns that are not units"},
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
  std::vector<CountSheet> sheets = read_sheets(options, notes);
  CountTable table;
  for (const CountSheet& sheet : sheets) table.sources.push_back(sheet.source);
  const UnitColumns columns = match_units(sheets, options, table, notes);
  if (table.units.empty()) fail_input("{}: no unit is left", sheets[0].source.file);
  const TimeAxis axis = find_time_axis(sheets, options);
  check_count_limits(axis.size, table.units.size(), sheets[0].source.file);
  table.period = axis.period();
  table.interval = axis.interval();
  for (std::size_t row = 0; row < axis.size; ++row) {
    table.times.push_back(time_label(axis.kind, axis.at(row)));
  }
  table.counts.assign(axis.size * table.units.size(), CountSheet::kAbsent);
  for (std::size_t k = 0; k < sheets.size(); ++k) place_sheet(sheets[k], columns[k], axis, table);
  zero_unnamed_units(columns, table);
  fill_absent(sheets, axis, options, table, notes);
  note_gaps(table, sheets.back().is_survstat(), notes);
  return table;
}

}  // namespace epiweave
