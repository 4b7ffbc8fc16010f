#include "graph/recovery.hpp"

#include <algorithm>
#include <functional>
#include <limits>

namespace epiweave {
namespace {

using ScoredPairs = std::vector<std::pair<double, bool>>;

double share_or_nan(double part, double whole) {
  return whole > 0 ? part / whole : std::numeric_limits<double>::quiet_NaN();
}

/// Lowers the threshold through each run of equal probabilities in turn.
void score_ranking(ScoredPairs pairs, EdgeRecovery& recovery) {
  std::ranges::sort(pairs, std::greater{});
  double hits = 0, misses = 0, area = 0, precisions = 0;
  for (std::size_t first = 0, last = 0; first < pairs.size(); first = last) {
    double new_hits = 0, new_misses = 0;
    do {
      ++(pairs[last].second ? new_hits : new_misses);
    } while (++last < pairs.size() && pairs[last].first == pairs[first].first);
    area += new_misses * (hits + new_hits / 2);
    hits += new_hits;
    misses += new_misses;
    precisions += new_hits * hits / (hits + misses);
  }
  recovery.auc = share_or_nan(area, hits * misses);
  recovery.average_precision = share_or_nan(precisions, hits);
}

std::vector<RecoveryBin> bin_reliability(const ScoredPairs& pairs, std::size_t count) {
  std::vector<RecoveryBin> bins(count);
  const auto scale = static_cast<double>(count);
  for (const auto& [probability, known] : pairs) {
    RecoveryBin& bin = bins[std::min(static_cast<std::size_t>(probability * scale), count - 1)];
    ++bin.pairs;
    bin.mean_probability += probability;
    bin.share_known += known ? 1 : 0;
  }
  for (std::size_t k = 0; k < count; ++k) {
    bins[k].low = static_cast<double>(k) / scale;
    bins[k].high = static_cast<double>(k + 1) / scale;
    bins[k].mean_probability = share_or_nan(bins[k].mean_probability, bins[k].pairs);
    bins[k].share_known = share_or_nan(bins[k].share_known, bins[k].pairs);
  }
  return bins;
}

}  // namespace

EdgeRecovery score_recovery(std::span<const double> probabilities,
                            std::span<const std::uint32_t> known, double threshold,
                            std::size_t bins) {
  ScoredPairs pairs;
  pairs.reserve(probabilities.size());
  for (const double probability : probabilities) pairs.emplace_back(probability, false);
  for (const std::uint32_t place : known) pairs.at(place).second = true;

  EdgeRecovery recovery;
  double squared_error = 0;
  for (const auto& [probability, is_known] : pairs) {
    const double error = probability - (is_known ? 1 : 0);
    squared_error += error * error;
    if (probability > threshold) {
      ++(is_known ? recovery.true_positives : recovery.false_positives);
    } else if (is_known) {
      ++recovery.false_negatives;
    }
  }
  recovery.brier = share_or_nan(squared_error, pairs.size());
  recovery.precision =
      share_or_nan(recovery.true_positives, recovery.true_positives + recovery.false_positives);
  recovery.recall = share_or_nan(recovery.true_positives, known.size());
  recovery.reliability = bin_reliability(pairs, bins);
  score_ranking(std::move(pairs), recovery);
  return recovery;
}

}  // namespace epiweave
