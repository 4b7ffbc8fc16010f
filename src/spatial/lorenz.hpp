#pragma once

#include <vector>

namespace epiweave {

/// How unevenly cases fall on units, taken from the highest rate down (Mohler, 4.1.3).
struct LorenzCurve {
  std::vector<int> order;  ///< The units, by falling cases per weight.
  /// The shares of the weight and of the cases in the first k of them, from k = 0.
  std::vector<double> weight_share;
  std::vector<double> case_share;
  double gini = 0;  ///< Twice the area between the curve and the diagonal.

  /// The fewest units from the top that hold this share of the cases.
  std::size_t units_holding(double share) const;
};

/// Weights are above 0: all 1, or populations. There must be at least one case.
LorenzCurve lorenz_curve(const std::vector<double>& cases, const std::vector<double>& weights);

}  // namespace epiweave
