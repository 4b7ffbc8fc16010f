#pragma once

// The columns of the model's linear predictors.
//
// A covariate is named NAME or log(NAME). A column of only 0 and 1 is used as it is. A logarithm is
// centred, so its coefficient is a power. Any other column is centred and scaled to sd 1.

#include <span>
#include <string>
#include <vector>

#include "models/two_component/model/data.hpp"

namespace epiweave::two_component {

struct Design {
  std::vector<std::string> labels;
  std::vector<std::vector<double>> columns;

  void add(std::string label, std::vector<double> column);
  /// sum += columns * coefficients
  void add_product(std::span<const double> coefficients, std::span<double> sum) const;
  /// slopes += transposed columns * weights
  void add_slopes(std::span<const double> weights, std::span<double> slopes) const;
};

/// Sines and cosines at t = 1..steps.
Design harmonics(int count, double period, std::size_t steps);
/// Every column of `--time-covariates` at t = 1..steps. Rows up to `scaled_on` set the scale.
Design time_design(const Data& data, std::size_t scaled_on, std::size_t steps);
/// Likewise for `--covariates`, by [(t - 1) * units + unit].
Design cell_design(const Data& data, std::size_t scaled_on, std::size_t steps);
/// Likewise for `--epidemic-covariates`, whose terms may be columns of either file.
Design epidemic_design(const Data& data, const std::vector<std::string>& names,
                       std::size_t scaled_on, std::size_t steps);
/// Each unit's mean of `--offsets` over t = 1..steps.
std::vector<double> mean_offsets(const Data& data, std::size_t steps);
/// The logarithm of `--offsets` over its unit's mean up to `scaled_on`, or no column.
Design offset_design(const Data& data, std::size_t scaled_on, std::size_t steps);

/// The centred logarithm of each unit's size, or no column if all have one size.
Design size_design(std::vector<double> sizes);

// `names` are the terms, and `option` is where they were given, for errors.

Design unit_design(const Data& data, const std::vector<std::string>& names,
                   const std::string& option);
/// By pair_index. Terms: distance, population and gravity, all as logarithms; border; a column of
/// `--pair-covariates`, averaged over both directions.
Design pair_design(const Data& data, const std::vector<std::string>& names,
                   const std::string& option);
/// By [target * (units - 1) + k] for the k-th other unit. Terms: those of pair_design, and
/// source:TERM and target:TERM for a column of `--units`.
Design directed_design(const Data& data, const std::vector<std::string>& names,
                       const std::string& option);

}  // namespace epiweave::two_component
