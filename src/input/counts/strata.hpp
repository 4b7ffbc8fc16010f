#pragma once

// Why a time and unit has several rows: ages, diseases, versions of the data and the like.

#include <optional>
#include <string>
#include <vector>

#include "input/counts/row_groups.hpp"

namespace epiweave {

/// A column in which rows of one time and unit differ.
struct Stratum {
  std::size_t column = 0;
  std::vector<std::string> values;
  std::string choice;  ///< The total, the latest date, the cases, or else the commonest value.
  bool has_total = false;
  bool dated = false;
};

struct Strata {
  std::vector<Stratum> columns;
  std::string where;              ///< Options that make each column's choice.
  std::vector<std::size_t> rows;  ///< Those that they keep.
  std::string description;
  bool has_total = false;
};

/// `cells` groups the rows by time and unit, and `counts` has a number for each of its rows.
Strata find_strata(const Table& table, const RowGroups& cells, const std::vector<double>& counts,
                   const std::vector<std::size_t>& columns);

}  // namespace epiweave
