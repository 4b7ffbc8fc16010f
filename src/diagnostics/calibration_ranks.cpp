#include "diagnostics/calibration_ranks.hpp"

#include <algorithm>

#include "diagnostics/intervals.hpp"

namespace epiweave {
namespace {

/// Thinning to an ESS of 3 would make any rank look plausible, and hide a chain that is stuck.
constexpr double kFewestRanked = 20;
constexpr double kMostRanked = 1023;

/// The chance that a true edge has a higher count than a gap, with ties as a half.
double area_under_curve(const std::vector<double>& pairs_at, const std::vector<double>& edges_at) {
  double gaps = 0;
  double edges = 0;
  double wins = 0;
  for (std::size_t count = 0; count < pairs_at.size(); ++count) {
    const double tied = pairs_at[count] - edges_at[count];
    wins += edges_at[count] * (gaps + tied / 2);
    gaps += tied;
    edges += edges_at[count];
  }
  return edges * gaps > 0 ? wins / (edges * gaps) : NAN;
}

}  // namespace

QuantityScore score_quantity(const ChainDraws& chains, double truth, double jitter) {
  std::vector<double> pooled;
  for (const std::vector<double>& chain : chains) {
    pooled.insert(pooled.end(), chain.begin(), chain.end());
  }
  QuantityScore score{truth, sample_mean(pooled), std::sqrt(sample_variance(pooled)),
                      ess_bulk(chains)};
  // At the ESS itself, neighbours still correlate at about 0.14. That crowds the extreme ranks
  // enough for a study of 10,000 replicates to notice.
  const double independent = std::fmax(std::fmin(score.ess, ess_tail(chains)) / 2, kFewestRanked);
  score.ranked =
      std::floor(std::min({independent, kMostRanked, static_cast<double>(pooled.size())}));
  const auto ranked = static_cast<std::size_t>(score.ranked);
  double below = 0;
  double tied = 0;
  for (std::size_t k = 0; k < ranked; ++k) {
    const double value = pooled[(2 * k + 1) * pooled.size() / (2 * ranked)];
    // A simulator and a sampler may round the same fixed value differently.
    if (std::abs(value - truth) <= 1e-12 * std::abs(truth)) {
      ++tied;
    } else if (value < truth) {
      ++below;
    }
  }
  const double place = below + jitter * (tied + 1);
  score.rank = std::floor(place);
  score.scaled_rank = place / (score.ranked + 1);
  return score;
}

EdgeScore score_edges(const std::vector<std::vector<EdgeSet>>& chains, const EdgeSet& truth,
                      std::size_t pairs, double jitter) {
  const std::size_t length = chains.at(0).size();
  std::vector<std::uint32_t> counts(pairs);
  const auto count_draws = [&](std::size_t first, std::size_t end) {
    for (const std::vector<EdgeSet>& chain : chains) {
      for (std::size_t draw = first; draw < end; ++draw) {
        for (const std::uint32_t edge : chain[draw]) ++counts.at(edge);
      }
    }
  };
  const std::size_t half = length / 2;
  count_draws(0, half);
  // Falls as the graph's squared distance from the probabilities rises.
  const auto agreement = [&](const EdgeSet& graph) {
    double sum = 0;
    for (const std::uint32_t edge : graph) {
      sum += 2.0 * counts.at(edge) - static_cast<double>(half * chains.size());
    }
    return sum;
  };
  ChainDraws agreements(chains.size());
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    for (std::size_t draw = half; draw < length; ++draw) {
      agreements[chain].push_back(agreement(chains[chain][draw]));
    }
  }
  EdgeScore score;
  score.scaled_rank = score_quantity(agreements, agreement(truth), jitter).scaled_rank;

  count_draws(half, length);
  const std::size_t draws = length * chains.size();
  std::vector<double> pairs_at(draws + 1);
  std::vector<double> edges_at(draws + 1);
  for (const std::uint32_t count : counts) ++pairs_at.at(count);
  for (const std::uint32_t edge : truth) ++edges_at[counts[edge]];
  double squares = 0;
  for (std::size_t count = 0; count <= draws; ++count) {
    const double p = static_cast<double>(count) / static_cast<double>(draws);
    const std::size_t bin = std::min(count * kReliabilityBins / draws, kReliabilityBins - 1);
    score.pairs[bin] += pairs_at[count];
    score.expected[bin] += pairs_at[count] * p;
    score.present[bin] += edges_at[count];
    squares += edges_at[count] * (1 - p) * (1 - p) + (pairs_at[count] - edges_at[count]) * p * p;
  }
  score.brier = squares / static_cast<double>(pairs);
  score.auc = area_under_curve(pairs_at, edges_at);
  return score;
}

}  // namespace epiweave
