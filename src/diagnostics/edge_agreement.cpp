#include "diagnostics/edge_agreement.hpp"

#include <algorithm>

namespace epiweave {
namespace {

/// NaN if either is constant.
double count_correlation(const std::vector<std::uint32_t>& a, const std::vector<std::uint32_t>& b) {
  double sx = 0, sy = 0, sxx = 0, syy = 0, sxy = 0;
  for (std::size_t pair = 0; pair < a.size(); ++pair) {
    const double x = a[pair], y = b[pair];
    sx += x;
    sy += y;
    sxx += x * x;
    syy += y * y;
    sxy += x * y;
  }
  const auto n = static_cast<double>(a.size());
  const double spread = (n * sxx - sx * sx) * (n * syy - sy * sy);
  return spread > 0 ? (n * sxy - sx * sy) / std::sqrt(spread) : NAN;
}

}  // namespace

bool EdgeAgreement::fails() const {
  // At this gap one chain calls an edge likely that another calls unlikely.
  constexpr double kContradictingGap = 0.5, kAgreeingCorrelation = 0.9;
  // Correlation alone will not do: where all pairs are equally likely, only noise is left to
  // correlate. So it counts only if some probabilities are also far apart.
  return disputed > 0 &&
         (largest_difference > kContradictingGap || correlation < kAgreeingCorrelation);
}

bool EdgeAgreement::opposed() const {
  constexpr double kOpposedGap = 0.95;
  return largest_difference > kOpposedGap;
}

EdgeAgreement EdgeCounts::agreement(std::size_t draws) const {
  // Each chain is compared with this many others, so the cost is linear in their number.
  constexpr std::size_t kPartners = 8;
  EdgeAgreement found;
  std::vector<std::uint32_t> lowest = counts_[0], highest = counts_[0];
  for (std::size_t a = 0; a < counts_.size(); ++a) {
    for (std::size_t b = a + 1; b < std::min(counts_.size(), a + 1 + kPartners); ++b)
      found.correlation = std::fmin(found.correlation, count_correlation(counts_[a], counts_[b]));
    for (std::size_t pair = 0; pair < lowest.size(); ++pair) {
      lowest[pair] = std::min(lowest[pair], counts_[a][pair]);
      highest[pair] = std::max(highest[pair], counts_[a][pair]);
    }
  }
  const auto all = static_cast<double>(draws);
  for (std::size_t pair = 0; pair < lowest.size(); ++pair) {
    const double gap = highest[pair] / all - lowest[pair] / all;
    found.largest_difference = std::max(found.largest_difference, gap);
    found.disputed += gap > EdgeAgreement::kDisputedGap ? 1 : 0;
  }
  return found;
}

}  // namespace epiweave
