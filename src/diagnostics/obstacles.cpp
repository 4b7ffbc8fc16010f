#include "diagnostics/obstacles.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "diagnostics/intervals.hpp"

namespace epiweave {
namespace {

/// The variance among the means of a chain's quarters: how far its level wanders.
double wandering(std::span<const double> chain) {
  constexpr std::size_t kBatches = 4;
  const std::size_t size = chain.size() / kBatches;
  std::vector<double> means(kBatches);
  for (std::size_t k = 0; k < kBatches; ++k) means[k] = sample_mean(chain.subspan(k * size, size));
  return sample_variance(means);
}

}  // namespace

std::optional<Modes> separate_modes(const ChainDraws& chains) {
  constexpr std::size_t kFewestJudged = 100;
  // The gap must be a within-chain sd, and this many sds of a quarter's mean. A random walk has an
  // ESS of about 5 around its own mean, however long it is.
  constexpr double kGapInWanderings = 6, kLeastOwnEss = 10;
  if (chains.size() < 2 || chains[0].size() < kFewestJudged) return std::nullopt;
  const auto count = static_cast<double>(chains.size());
  std::vector<double> means;
  double within = 0, wander = 0;
  for (const std::vector<double>& chain : chains) {
    means.push_back(sample_mean(chain));
    within += sample_variance(chain) / count;
    wander += wandering(chain) / count;
  }
  if (!std::isfinite(within)) return std::nullopt;

  std::vector<std::size_t> order(chains.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t chain) { return means[chain]; });
  const auto gap_before = [&](std::size_t k) { return means[order[k]] - means[order[k - 1]]; };
  std::size_t split = 1;
  for (std::size_t k = 2; k < order.size(); ++k) {
    if (gap_before(k) > gap_before(split)) split = k;
  }
  if (gap_before(split) <= std::max(std::sqrt(within), kGapInWanderings * std::sqrt(wander)))
    return std::nullopt;

  ChainDraws centred = chains;
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    for (double& draw : centred[chain]) draw -= means[chain];
  }
  if (ess_mean(centred) < kLeastOwnEss * count) return std::nullopt;

  Modes modes;
  for (std::size_t k = 0; k < order.size(); ++k) {
    const bool few = (k < split) == (2 * split <= order.size());
    if (few) modes.few.push_back(order[k]);
    (few ? modes.few_mean : modes.rest_mean) += means[order[k]];
  }
  std::ranges::sort(modes.few);
  modes.few_mean /= static_cast<double>(modes.few.size());
  modes.rest_mean /= count - static_cast<double>(modes.few.size());
  return modes;
}

ChainDraws later_half(const ChainDraws& chains) {
  ChainDraws halves;
  for (const std::vector<double>& chain : chains)
    halves.emplace_back(chain.begin() + std::ssize(chain) / 2, chain.end());
  return halves;
}

bool settled_late(const Mixing& all, const Mixing& later) {
  // Half of a settled run has half its ESS, so this is six times what is expected.
  constexpr double kEssGain = 3, kLeastRhat = 1.02;
  return all.rhat > kLeastRhat && later.rhat - 1 < (all.rhat - 1) / 2 &&
         later.ess_bulk > kEssGain * all.ess_bulk;
}

}  // namespace epiweave
