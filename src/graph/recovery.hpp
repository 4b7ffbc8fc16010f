#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace epiweave {

/// The pairs whose probability is in [low, high); the last bin includes 1.
struct RecoveryBin {
  double low = 0;
  double high = 0;
  std::size_t pairs = 0;
  double mean_probability = 0;  ///< NaN in an empty bin, as is `share_known`.
  double share_known = 0;
};

/// How well probabilities pick out a known set. What is undefined, such as the AUC for an empty
/// set, is NaN.
struct EdgeRecovery {
  double auc = 0;  ///< Ties count as half.
  double average_precision = 0;
  double brier = 0;
  /// A pair is called an edge if its probability is above the threshold.
  std::size_t true_positives = 0;
  std::size_t false_positives = 0;
  std::size_t false_negatives = 0;
  double precision = 0;
  double recall = 0;
  std::vector<RecoveryBin> reliability;
};

/// `probabilities` has an element for every pair, and `known` holds distinct places in it.
EdgeRecovery score_recovery(std::span<const double> probabilities,
                            std::span<const std::uint32_t> known, double threshold = 0.5,
                            std::size_t bins = 10);

}  // namespace epiweave
