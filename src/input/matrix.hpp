#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

class Table;

/// A rectangle of finite numbers. Each list of labels is empty if the file has none.
struct NumberMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values;  ///< [row * columns + column]
  std::vector<std::string> row_labels;
  std::vector<std::string> column_labels;
};

/// Reads a matrix, bare or with a header row, a label column or both. Spaces may separate it too.
/// If rows and columns have the same labels in another order, the rows are put in the columns'.
NumberMatrix read_matrix(const std::string& path, const Options& options);

/// The same for a table that has been read. If it must be `square`, a spare first row or column
/// of numbers is taken as labels, and an empty diagonal as 0.
NumberMatrix to_matrix(Table& table, const Options& options, bool square);

}  // namespace epiweave
