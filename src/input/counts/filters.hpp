#pragma once

// --where and --drop-units.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "input/table.hpp"
#include "input/unit_index.hpp"
#include "input/units.hpp"

namespace epiweave {

/// Everything that --where asks of one column: any of `wanted`, and none of `unwanted`.
struct Condition {
  std::string column;
  std::vector<std::string> wanted{}, unwanted{};

  /// Which of the column's distinct `values` pass. Naming a value that it lacks is an error.
  std::vector<bool> passes(const std::vector<std::string>& values, const std::string& file,
                           const Options& options) const;
};

std::vector<Condition> read_conditions(const Options& options);

/// Leaves out the rows that fail --where, and returns the columns that it names.
std::vector<std::size_t> apply_conditions(Table& table, const Options& options,
                                          std::vector<std::string>& notes);

/// The units that --drop-units names, in any file of counts or in the table of units.
class UnitFilter {
 public:
  /// `listed` is the table of --units, or null. It must outlive the filter.
  UnitFilter(const Options& options, const UnitTable* listed);

  bool empty() const { return names_.empty(); }
  /// `namings` are lists of what the units of one file are called; the first has their labels.
  std::vector<bool> dropped(const std::vector<std::vector<std::string>>& namings);
  /// By row of the table of units.
  bool drops_listed(std::size_t unit) const { return listed_dropped_.contains(unit); }
  /// Throws an InputError if a name has fitted no unit.
  void check_names() const;

 private:
  const Options& options_;
  std::vector<std::string> names_;  ///< Split at every comma, though a name may have one.
  std::vector<bool> used_;
  std::optional<UnitIndex> listed_;
  std::set<std::size_t> listed_dropped_;
  std::vector<std::string> examples_;
};

}  // namespace epiweave
