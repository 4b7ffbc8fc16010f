#include "spatial/lorenz.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace epiweave {

std::size_t LorenzCurve::units_holding(double share) const {
  return std::ranges::lower_bound(case_share, share - 1e-12) - case_share.begin();
}

LorenzCurve lorenz_curve(const std::vector<double>& cases, const std::vector<double>& weights) {
  LorenzCurve curve{std::vector<int>(cases.size()), {0}, {0}};
  std::iota(curve.order.begin(), curve.order.end(), 0);
  std::ranges::stable_sort(curve.order, std::greater{},
                           [&](int unit) { return cases[unit] / weights[unit]; });
  double area = 0;
  for (const int unit : curve.order) {
    area += weights[unit] * (curve.case_share.back() + cases[unit] / 2);
    curve.weight_share.push_back(curve.weight_share.back() + weights[unit]);
    curve.case_share.push_back(curve.case_share.back() + cases[unit]);
  }
  const double all_weight = curve.weight_share.back(), all_cases = curve.case_share.back();
  for (double& share : curve.weight_share) share /= all_weight;
  for (double& share : curve.case_share) share /= all_cases;
  curve.gini = std::max(2 * area / (all_weight * all_cases) - 1, 0.0);
  return curve;
}

}  // namespace epiweave
