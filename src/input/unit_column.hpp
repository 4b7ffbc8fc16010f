#pragma once

#include <string>
#include <vector>

#include "input/table.hpp"

namespace epiweave {

struct UnitColumn {
  std::vector<std::string> ids;  ///< Those of `--units`, or else the labels as they appear.
  std::vector<std::size_t> of_row;
};

/// The unit that each of `rows` names. A missing one, or one that `--units` lacks, is an error.
UnitColumn read_unit_column(const Table& table, std::size_t column,
                            const std::vector<std::size_t>& rows, const Options& options,
                            std::vector<std::string>& notes);

}  // namespace epiweave
