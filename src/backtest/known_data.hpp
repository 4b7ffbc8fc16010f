#pragma once

#include "backtest/record.hpp"

namespace epiweave {

/// The data as they stood when `row` was the last. A model is bound to these alone, so nothing that
/// it derives, such as a covariate's scale, can depend on later rows.
///
/// Arrays are known by their dimensions. One that starts with `time` is cut. One that ends with
/// `covariate_time` or `covariate_cell` reaches to the horizon, which a forecast needs, and there
/// repeats its values of `row` unless the design takes them as known in advance.
Tree data_known_at(Tree data, std::size_t row, const BacktestDesign& design);

/// Whether any array is of the second sort.
bool has_covariates_by_time(const Tree& data);

}  // namespace epiweave
