#pragma once

// What a study keeps of each replicate.

#include <cmath>
#include <cstdint>
#include <map>
#include <tuple>

#include "base/tree.hpp"
#include "diagnostics/calibration.hpp"

namespace epiweave {

struct QuantityScore {
  double truth = NAN;
  double mean = NAN;
  double sd = NAN;
  double ess = NAN;
  double rank = NAN;  ///< Of the truth among `ranked` thinned draws, from 0 to `ranked`.
  double ranked = NAN;
  double scaled_rank = NAN;  ///< Uniform on (0, 1) if calibrated.

  template <class Archive>
  void archive(Archive& archive) {
    archive(truth, mean, sd, ess, rank, ranked, scaled_rank);
  }
};

inline constexpr std::size_t kReliabilityBins = 10;

struct EdgeScore {
  /// Of the true graph's agreement with the edge probabilities, among that of sampled graphs. NaN
  /// for a model without edges.
  double scaled_rank = NAN;
  double auc = NAN;
  double brier = NAN;
  /// By bin of probability: the number of pairs, their summed probabilities, and the true edges.
  std::array<double, kReliabilityBins> pairs{}, expected{}, present{};

  template <class Archive>
  void archive(Archive& archive) {
    archive(scaled_rank, auc, brier, pairs, expected, present);
  }
};

struct ReplicateScore {
  std::uint64_t study_seed = 0;  ///< Differs only between studies that were merged.
  std::size_t replicate = 0;
  std::size_t cell = 0;
  std::uint64_t fit_seed = 0;
  std::size_t redrawn = 0;
  std::size_t draws = 0;  ///< Per chain.
  bool converged = false;
  double seconds = 0;
  std::string failure{};  ///< Why the fit ended in an error, if it did.
  std::map<std::string, QuantityScore> quantities{};
  EdgeScore edges{};

  auto key() const { return std::tuple(study_seed, replicate, cell); }
  template <class Archive>
  void archive(Archive& archive) {
    archive(study_seed, replicate, cell, fit_seed, redrawn, draws, converged, seconds, failure,
            quantities, edges);
  }
};

struct StudyRecord {
  std::string condition;
  std::vector<std::string> cells;  ///< Their labels.
  std::size_t planned = 0;
  double seconds = 0;
  std::vector<ReplicateScore> scores;

  /// Puts the scores in the order of their keys, which no schedule changes, and drops repeats.
  void sort();
  Tree to_tree() const;
  static StudyRecord from_tree(const Tree& tree);
};

Calibration assess_study(const StudyRecord& record, const std::string& model);

}  // namespace epiweave
