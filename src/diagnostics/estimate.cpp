#include "diagnostics/estimate.hpp"

#include <algorithm>

#include "diagnostics/intervals.hpp"

namespace epiweave {

Estimate estimate(const ChainDraws& chains) {
  Estimate result;
  for (const auto& chain : chains) {
    if (std::ranges::any_of(chain, [](double value) { return std::isnan(value); })) return result;
  }
  const std::vector<double> sorted = pooled_sorted(chains);
  const Interval hpd = sorted_hpd(sorted);
  result.mean = sample_mean(sorted);
  result.sd = std::sqrt(sample_variance(sorted));
  result.median = sorted_quantile(sorted, 0.5);
  result.hpd_low = hpd.low;
  result.hpd_high = hpd.high;
  result.mcse_mean = mcse_mean(chains);
  result.ess_tail = ess_tail(chains);
  result.ess_classic = ess_classic(chains);
  result.whole_numbers =
      std::ranges::all_of(sorted, [](double value) { return value == std::round(value); });
  result.mixing = mixing(chains);
  if (result.mixing.meets(Goal())) return result;
  result.modes = separate_modes(chains);
  result.settled_late = settled_late(result.mixing, mixing(later_half(chains)));
  return result;
}

}  // namespace epiweave
