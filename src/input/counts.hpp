#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/units.hpp"

namespace epiweave {

/// How a file of counts was understood.
struct CountSource {
  std::string file;
  std::string encoding;
  std::string separator;
  std::string layout;  ///< wide, long, transposed, line-list or survstat.
};

/// Counts at evenly spaced times, in order.
struct CountTable {
  std::vector<std::string> times;  ///< Canonical labels: 7, 2011-W20, 2011-05 or 2011-05-16.
  std::vector<std::string> units;  ///< The ids of the units table, if one was given.
  std::vector<double> counts;      ///< [time * units.size() + unit]; NaN where missing.
  double period = 52;              ///< Rows per calendar year; 52 for numbered rows.
  /// The rows of `--units`, in the order of `units`.
  std::optional<UnitTable> unit_table;
  std::string interval = "step";  ///< From row to row: step, day, week, month or "14 days".
  std::vector<CountSource> sources;
};

/// `--counts`, and the options that settle an ambiguous file, with all of table_options(). Callers
/// declare `--units`.
std::vector<OptionSpec> count_options();

/// Reads the files of `--counts`, and matches them to `--units` if that is set. A note that
/// calls for action starts with "warning: ".
CountTable read_counts(const Options& options, std::vector<std::string>& notes);

/// The `count` labels that follow a table's `times`.
std::vector<std::string> times_after(const std::vector<std::string>& times, std::size_t count);

}  // namespace epiweave
