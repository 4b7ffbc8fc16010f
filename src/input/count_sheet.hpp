#pragma once

// One file of counts, before it is joined with others and matched to the units.

#include <optional>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/counts.hpp"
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

  bool is_line_list() const { return source.layout == "line-list"; }
  bool is_survstat() const { return source.layout == "survstat"; }
};

/// What the readers of each layout share.
class SheetReader {
 public:
  SheetReader(Table table, const Options& options, std::vector<std::string>& notes);

  /// Works out the layout. `year` is that of a SurvStat export, if the user gave it.
  CountSheet read(std::optional<int> year);

 private:
  CountSheet read_wide(const TimeColumns& time);
  CountSheet read_transposed();
  CountSheet read_long(const TimeColumns& time, std::optional<std::size_t> unit, std::size_t count);
  CountSheet read_line_list(TimeColumns time);
  CountSheet read_survstat(std::optional<int> year);

  /// A whole number from 0, or NaN.
  double count_at(std::size_t row, std::size_t column) const;
  bool looks_transposed() const;
  TimeColumns time_columns();
  std::optional<std::size_t> named_column(std::string_view option) const;
  std::optional<std::size_t> column_with_role(std::initializer_list<Role> roles) const;
  /// The columns that are neither times nor among --ignore-columns.
  std::vector<std::size_t> other_columns(const TimeColumns& time) const;
  bool ignored(std::size_t column) const;
  /// True for a column of words, in which nothing could stand for a count as "-" or "<5" does.
  bool holds_remarks(std::size_t column) const;
  /// Every row but those with Total or Unknown for a time, which are noted.
  std::vector<std::size_t> timed_rows(const TimeColumns& time);
  /// A sheet with every cell absent.
  CountSheet blank_sheet(std::string layout, Times times, std::vector<std::string> labels) const;
  void note(std::string_view remark);

  Table table_;
  const Options& options_;
  std::vector<std::string>& notes_;
  std::vector<std::string> ignored_;  ///< Folded headings.
  std::optional<double> empty_cell_;
};

/// Throws an InputError if a table of this size is past a limit.
void check_count_limits(std::size_t times, std::size_t units, const std::string& file);

/// What "zero" or "missing" in this option stands for; nothing if it is not set.
std::optional<double> zero_or_missing(const Options& options, std::string_view name);

/// The first position that repeats an earlier time, after that earlier position.
std::optional<std::pair<std::size_t, std::size_t>> find_repeat(const Times& times);

}  // namespace epiweave
