#pragma once

// One file of counts, before it is joined with others and matched to the units.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/counts.hpp"
#include "input/counts/filters.hpp"
#include "input/counts/row_groups.hpp"
#include "input/table.hpp"
#include "input/time_columns.hpp"

namespace epiweave {

struct CountSheet {
  /// In `counts`, a cell for which the file has no row.
  static constexpr double kAbsent = -1;

  CountSource source;
  Times times;  ///< Distinct, in any order.
  std::vector<std::string> labels;
  std::vector<double> counts;  ///< [time * labels.size() + label]; NaN where missing.

  bool summed = false;        ///< By --count-by.
  bool counts_rows = false;   ///< Each row of the file is one case.
  bool lists_zeros = false;   ///< Then a row that is absent may not mean 0.
  bool omits_places = false;  ///< --where chose among the places.
  bool looks_cumulative = false;
  bool has_subtotals = false;     ///< Then a warning has said how to keep one level.
  std::int64_t days_per_row = 1;  ///< Of summed dates: 7 for the Sundays of MMWR weeks.
  /// For decimal years: the rows in a year, and the year that row 0 starts.
  std::optional<std::pair<double, double>> numbering{};

  bool is_line_list() const { return source.layout == "line-list"; }
  bool is_survstat() const { return source.layout == "survstat"; }
};

/// What the readers of one command's files of counts share.
struct CountReading {
  const Options& options;
  std::vector<std::string>& notes;
  UnitFilter filter;
  /// The options that have had an effect, and the values of those that are lists.
  std::set<std::string, std::less<>> used{};
};

/// What the readers of each layout share.
class SheetReader {
 public:
  SheetReader(Table table, CountReading& reading);

  /// Works out the layout. `year` is that of a SurvStat export, if the user gave it.
  CountSheet read(std::optional<int> year);

 private:
  using Columns = std::vector<std::size_t>;

  CountSheet read_by_layout();
  CountSheet read_wide(const TimeColumns& time);
  CountSheet read_transposed();
  /// `parts` are the columns of parts_of_year().
  CountSheet read_yearly_rows(const Columns& parts);
  CountSheet read_long(const TimeColumns& time, const Columns& unit, std::size_t count);
  CountSheet read_line_list(TimeColumns time);
  CountSheet read_survstat(std::optional<int> year);

  /// A sheet in which rows of the same time and unit are added up, and the cell of each row.
  std::pair<CountSheet, RowGroups> sum_rows(std::string layout, const Times& times,
                                            const RowGroups& units,
                                            std::optional<std::size_t> count);
  /// Refuses such rows, or with --count-by says how they differ.
  void explain_repeats(const CountSheet& sheet, const RowGroups& cells, const TimeColumns& time,
                       const Columns& unit, std::size_t count);
  /// Warns if the rows that were counted as cases look like those of a table of counts.
  void doubt_line_list(const CountSheet& sheet, const TimeColumns& time, const Columns& unit);
  void warn_of_shared_names(const RowGroups& units, const TimeColumns& time, const Columns& unit);
  /// Adds up a sheet by the interval of --count-by. `numbered` is the interval of plain numbers.
  CountSheet count_by(CountSheet sheet, std::optional<Role> numbered);
  /// For --seven-day-sums: leaves only the last day of each week.
  void keep_ends_of_weeks(CountSheet& sheet);
  /// Warns if daily counts start or end within an interval of --count-by. `days` ascend.
  void warn_of_partial_ends(const Times& days);
  Times counted_times(Times times, std::optional<Role> numbered);
  /// Groups `rows` by unit, without those of --drop-units.
  RowGroups kept_units(std::vector<std::size_t> rows, const Columns& unit, const Columns& others);
  /// The times of `rows`, which may be decimal years.
  Times row_times(const TimeColumns& time, const std::vector<std::size_t>& rows);
  void note_running_totals(CountSheet& sheet);
  /// Warns if a column says that the rows are of nations and of their provinces, say.
  void warn_of_levels();
  /// The same, if some units lack a part of their name that others have.
  void warn_of_coarser_rows(const RowGroups& units, const Columns& unit);
  /// The same, if the counts show it. Among `others` may be a column that tells the levels apart.
  void warn_of_subtotals(CountSheet& sheet, const RowGroups& units, const Columns& others);

  /// A whole number from 0, or NaN.
  double count_at(std::size_t row, std::size_t column);
  bool looks_transposed() const;
  /// The columns for the months or weeks of a row's year; none in any other layout.
  Columns parts_of_year() const;
  TimeColumns time_columns();
  std::optional<std::size_t> named_column(std::string_view option);
  Columns named_units();
  std::optional<std::size_t> column_with_role(Role role) const;
  /// The columns that are neither times nor among --ignore-columns.
  Columns other_columns(const TimeColumns& time) const;
  /// Those of them that hold whole numbers from 0, and are not headed as units.
  Columns count_candidates(const TimeColumns& time) const;
  bool ignored(std::size_t column) const;
  /// True for a column of words, in which nothing could stand for a count as "-" or "<5" does.
  bool holds_remarks(std::size_t column) const;
  /// Every row but those with Total or Unknown for a time, which are noted.
  std::vector<std::size_t> timed_rows(const TimeColumns& time);
  /// A sheet with every cell absent.
  CountSheet blank_sheet(std::string layout, Times times, std::vector<std::string> labels) const;
  void note(std::string_view remark);
  void warn(std::string_view remark);
  void use(std::string_view option);

  Table table_;
  CountReading& reading_;
  const Options& options_;
  std::vector<std::string> ignored_;  ///< Folded headings.
  Columns conditioned_;               ///< The columns of --where.
  std::vector<std::string> missing_marks_, zero_marks_;
  std::optional<double> empty_cell_, negative_count_;
  std::size_t negatives_ = 0;
  std::optional<std::pair<double, double>> numbering_;
};

/// Throws an InputError if a table of this size is past a limit.
void check_count_limits(std::size_t times, std::size_t units, const std::string& file);

/// What "zero" or "missing" in this option stands for; nothing if it is not set.
std::optional<double> zero_or_missing(const Options& options, std::string_view name);

bool has_mmwr_weeks(const Options& options);

/// The first position that repeats an earlier time, after that earlier position.
std::optional<std::pair<std::size_t, std::size_t>> find_repeat(const Times& times);

}  // namespace epiweave
