#include "diagnostics/convergence.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <numbers>
#include <span>
#include <stdexcept>

#include "diagnostics/autocovariance.hpp"
#include "diagnostics/intervals.hpp"

namespace epiweave {
namespace {

bool never_moves(const std::vector<double>& chain) {
  return std::ranges::all_of(chain, [&](double value) { return value == chain[0]; });
}

bool all_one_value(const ChainDraws& chains) {
  return std::ranges::all_of(
      chains, [&](const auto& chain) { return chain[0] == chains[0][0] && never_moves(chain); });
}

bool diagnosable(const ChainDraws& chains) {
  if (chains.empty() || chains[0].size() < kFewestDraws) return false;
  for (const auto& chain : chains) {
    if (chain.size() != chains[0].size()) throw std::invalid_argument("chains differ in length");
    if (!std::ranges::all_of(chain, [](double value) { return std::isfinite(value); })) {
      return false;
    }
  }
  return true;
}

/// Each chain as two. The middle draw of an odd length is left out.
ChainDraws split_chains(const ChainDraws& chains) {
  ChainDraws halves;
  for (const auto& chain : chains) {
    const auto half = static_cast<std::ptrdiff_t>(chain.size() / 2);
    halves.emplace_back(chain.begin(), chain.begin() + half);
    halves.emplace_back(chain.end() - half, chain.end());
  }
  return halves;
}

template <class Function>
ChainDraws map_draws(ChainDraws chains, Function function) {
  for (auto& chain : chains) std::ranges::transform(chain, chain.begin(), function);
  return chains;
}

/// Normal scores of the ranks, with Blom's offset.
ChainDraws normal_scores(const ChainDraws& chains) {
  namespace policies = boost::math::policies;
  const auto size = static_cast<double>(chains.size() * chains[0].size());
  return map_draws(pooled_ranks(chains), [size](double rank) {
    const double level = (rank - 0.375) / (size + 0.25);
    return -std::numbers::sqrt2 *
           boost::math::erfc_inv(2 * level, policies::policy<policies::promote_double<false>>());
  });
}

ChainDraws fold_at_median(const ChainDraws& chains) {
  const double median = sorted_quantile(pooled_sorted(chains), 0.5);
  return map_draws(chains, [median](double value) { return std::abs(value - median); });
}

struct ChainVariances {
  double within = 0;
  double total = 0;  ///< The estimate of the posterior variance from within and between chains.
};

ChainVariances chain_variances(const ChainDraws& halves) {
  std::vector<double> means, variances;
  for (const auto& half : halves) {
    means.push_back(sample_mean(half));
    variances.push_back(sample_variance(half));
  }
  const auto length = static_cast<double>(halves[0].size());
  const double within = sample_mean(variances);
  return {within, within * (length - 1) / length + sample_variance(means)};
}

double rhat_of_halves(const ChainDraws& halves) {
  if (all_one_value(halves)) return NAN;
  const auto [within, total] = chain_variances(halves);
  return std::sqrt(total / within);
}

double folded_rhat(const ChainDraws& chains) {
  return rhat_of_halves(normal_scores(split_chains(fold_at_median(chains))));
}

/// Sums autocorrelations by Geyer's initial monotone sequence.
double ess_of_halves(const ChainDraws& halves) {
  if (all_one_value(halves)) return NAN;
  const ChainVariances variances = chain_variances(halves);
  std::vector<double> rho = mean_autocovariance(halves);
  for (double& value : rho) value = 1 - (variances.within - value) / variances.total;
  rho[0] = 1;

  std::size_t lag = 0;
  double sum = 0;
  double ceiling = INFINITY;
  for (; lag + 5 < rho.size() && rho[lag] + rho[lag + 1] > 0; lag += 2) {
    ceiling = std::min(ceiling, rho[lag] + rho[lag + 1]);
    sum += ceiling;
  }
  // The next even lag steadies the estimate for antithetic chains.
  const double last = rho[lag] + rho[lag + 1] >= 0 ? rho[lag] : std::max(rho[lag], 0.0);
  // With no pair to sum, `posterior` takes the time to be 2.
  const double time = lag == 0 ? 2 : -1 + 2 * sum + last;
  const auto size = static_cast<double>(halves.size() * rho.size());
  return size / std::max(time, 1 / std::log10(size));
}

}  // namespace

std::vector<double> pooled_sorted(const ChainDraws& chains) {
  std::vector<double> all;
  for (const auto& chain : chains) all.insert(all.end(), chain.begin(), chain.end());
  boost::sort::pdqsort_branchless(all.begin(), all.end());
  return all;
}

ChainDraws pooled_ranks(const ChainDraws& chains) {
  ChainDraws ranks = chains;
  std::vector<std::pair<double, double*>> order;
  for (auto& chain : ranks) {
    for (double& value : chain) order.emplace_back(value, &value);
  }
  boost::sort::pdqsort_branchless(order.begin(), order.end(),
                                  [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t first = 0; first < order.size();) {
    std::size_t end = first + 1;
    while (end < order.size() && order[end].first == order[first].first) ++end;
    const double rank = static_cast<double>(first + end + 1) / 2;
    for (; first < end; ++first) *order[first].second = rank;
  }
  return ranks;
}

double rhat(const ChainDraws& chains) {
  if (!diagnosable(chains)) return NAN;
  const double bulk = rhat_of_halves(normal_scores(split_chains(chains)));
  const double tail = folded_rhat(chains);
  return std::isunordered(bulk, tail) ? NAN : std::max(bulk, tail);
}

double ess_bulk(const ChainDraws& chains) {
  return diagnosable(chains) ? ess_of_halves(normal_scores(split_chains(chains))) : NAN;
}

double ess_tail(const ChainDraws& chains) {
  if (!diagnosable(chains)) return NAN;
  const std::vector<double> sorted = pooled_sorted(chains);
  const auto ess_at = [&](double level) {
    const double cut = sorted_quantile(sorted, level);
    return ess_of_halves(
        map_draws(split_chains(chains), [cut](double value) { return value <= cut ? 1.0 : 0.0; }));
  };
  const double low = ess_at(0.05);
  const double high = ess_at(0.95);
  return std::isunordered(low, high) ? NAN : std::min(low, high);
}

double ess_mean(const ChainDraws& chains) {
  return diagnosable(chains) ? ess_of_halves(split_chains(chains)) : NAN;
}

double ess_classic(const ChainDraws& chains) {
  if (!diagnosable(chains)) return NAN;
  const ChainDraws halves = split_chains(chains);
  if (all_one_value(halves)) return NAN;
  const std::size_t length = halves[0].size();
  const auto count = static_cast<double>(halves.size());
  std::vector<double> squares(length);
  for (const auto& half : halves) {
    const double mean = sample_mean(half);
    for (std::size_t k = 0; k < length; ++k) squares[k] += std::pow(half[k] - mean, 2) / count;
  }

  // The sum of squared differences at a lag is that of the squares which take part in it, less
  // twice the lagged products.
  const double total = chain_variances(halves).total;
  std::vector<double> rho = mean_autocovariance(halves);
  double taking_part = 2 * static_cast<double>(length) * rho[0];
  for (std::size_t lag = 1; lag < length; ++lag) {
    taking_part -= squares[lag - 1] + squares[length - lag];
    const double variogram = (taking_part - 2 * static_cast<double>(length) * rho[lag]) /
                             static_cast<double>(length - lag);
    rho[lag] = 1 - variogram / (2 * total);
  }
  double sum = rho[1];
  for (std::size_t lag = 2; lag + 1 < length && rho[lag] + rho[lag + 1] >= 0; lag += 2) {
    sum += rho[lag] + rho[lag + 1];
  }
  return sum > -0.5 ? count * static_cast<double>(length) / (1 + 2 * sum) : NAN;
}

double mcse_mean(const ChainDraws& chains) {
  if (!diagnosable(chains)) return NAN;
  std::vector<double> all;
  for (const auto& chain : chains) all.insert(all.end(), chain.begin(), chain.end());
  return std::sqrt(sample_variance(all) / ess_mean(chains));
}

Mixing mixing(const ChainDraws& chains) {
  Mixing result;
  if (!diagnosable(chains)) return result;
  result.constant = all_one_value(chains);
  if (result.constant) return result;
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    if (never_moves(chains[chain])) result.still_chains.push_back(chain);
  }
  result.stuck = result.still_chains.size() == chains.size();
  const ChainDraws scores = normal_scores(split_chains(chains));
  result.rhat = std::fmax(rhat_of_halves(scores), folded_rhat(chains));
  result.ess_bulk = ess_of_halves(scores);
  return result;
}

}  // namespace epiweave
