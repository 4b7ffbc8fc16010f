#include "backtest/known_data.hpp"

#include <algorithm>

namespace epiweave {
namespace {

bool is_covariate_by_time(const Array& array) {
  return !array.dimensions.empty() && (array.dimensions.back() == "covariate_time" ||
                                       array.dimensions.back() == "covariate_cell");
}

void keep_rows(Array& array, std::size_t rows) {
  array.numbers.resize(array.numbers.size() / array.shape[0] * rows);
  array.texts.resize(array.texts.size() / array.shape[0] * rows);
  array.shape[0] = rows;
}

/// Gives each column `rows` rows of `width` values, of which those after `last_known` repeat it.
void hold_covariate(Array& array, std::size_t width, std::size_t last_known, std::size_t rows) {
  std::vector<double> held;
  for (std::size_t column = 0; column < array.numbers.size(); column += array.shape.back()) {
    for (std::size_t row = 0; row < rows; ++row) {
      const double* first = &array.numbers.at(column + std::min(row, last_known) * width);
      held.insert(held.end(), first, first + width);
    }
  }
  array.numbers = std::move(held);
  array.shape.back() = rows * width;
}

}  // namespace

Tree data_known_at(Tree data, std::size_t row, const BacktestDesign& design) {
  const std::size_t units = data.at("observed_data", "unit").texts.size();
  const std::size_t end = row + design.horizon;
  for (auto& [group, arrays] : data.groups) {
    for (auto& [name, array] : arrays) {
      if (is_covariate_by_time(array)) {
        hold_covariate(array, array.dimensions.back() == "covariate_cell" ? units : 1,
                       design.future_covariates ? end : row, end + 1);
      } else if (!array.dimensions.empty() && array.dimensions[0] == "time") {
        keep_rows(array, row + 1);
      }
    }
  }
  return data;
}

bool has_covariates_by_time(const Tree& data) {
  for (const auto& [group, arrays] : data.groups) {
    for (const auto& [name, array] : arrays) {
      if (is_covariate_by_time(array)) return true;
    }
  }
  return false;
}

}  // namespace epiweave
