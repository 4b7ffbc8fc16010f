#pragma once

// Tests on the scaled ranks of many replicates.

#include "diagnostics/calibration.hpp"

namespace epiweave {

/// The p-value of Anderson and Darling's test that `values` are uniform on (0, 1).
double anderson_darling_p_value(std::vector<double> values);

/// That test is keen on a biased posterior and dull on one of the wrong width. So this applies it
/// to the ranks and to their distances from the middle, and doubles the smaller p-value.
double uniformity_p_value(const std::vector<double>& ranks);

Coverage rank_coverage(const std::vector<double>& ranks, double level);

/// Holm's adjustment, which holds however the tests depend on each other.
std::vector<double> holm_adjusted(const std::vector<double>& p_values);

}  // namespace epiweave
