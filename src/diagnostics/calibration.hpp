#pragma once

// The findings of a calibration study: Talts et al. (2018), "Validating Bayesian inference
// algorithms with simulation-based calibration".

#include <array>
#include <string>
#include <vector>

namespace epiweave {

inline constexpr std::array<double, 3> kCoverageLevels{0.5, 0.9, 0.95};
/// The chance that a study of a correct sampler is called miscalibrated, over all of its tests.
inline constexpr double kStudyFalseAlarm = 0.01;

/// How often central intervals held the truth.
struct Coverage {
  double level = 0;
  double observed = 0;
  double low = 0;  ///< The binomial band that holds `observed` 95% of the time, if calibrated.
  double high = 0;
  double p_value = 1;
};

struct QuantityCalibration {
  std::string name;
  std::array<Coverage, kCoverageLevels.size()> coverage{};
  /// The truth's rank among the draws in each replicate, scaled and jittered so that it is uniform
  /// on (0, 1) if calibrated. Sorted, so it is the rank ECDF.
  std::vector<double> ranks;
  double rank_p_value = 1;
  double adjusted_p_value = 1;  ///< Allowing for the number of tests in the study.
  double bias = 0;              ///< Of the posterior mean.
  double rmse = 0;
  double mean_sd = 0;  ///< The mean posterior standard deviation.
  double median_ess = 0;
  bool calibrated = true;
};

/// Of the pairs given a probability from `low` to `high`, how many were true edges.
struct ReliabilityBin {
  double low = 0;
  double high = 0;
  double pairs = 0;
  double predicted = 0;  ///< Their mean probability; NaN, like `observed`, if there are none.
  double observed = 0;
};

struct EdgeCalibration {
  std::vector<ReliabilityBin> bins;  ///< Empty for a model without edges.
  double p_value = 1;
  double adjusted_p_value = 1;
  double auc = 0;  ///< Mean over replicates; NaN if none has both edges and gaps.
  double brier = 0;
  bool calibrated = true;
};

/// One setting of a sweep. A study without `--sweep` has one, with an empty label.
struct CellCalibration {
  std::string label;  ///< Such as "n-units=15, migration=0.1".
  std::size_t replicates = 0;
  std::size_t redrawn = 0;               ///< Data sets that failed the condition.
  std::vector<std::size_t> unconverged;  ///< Replicate numbers. They are scored like the others.
  double mean_seconds = 0;
  std::vector<QuantityCalibration> quantities;
  EdgeCalibration edges;
  bool calibrated = true;
};

struct Calibration {
  std::string model;
  std::string condition;    ///< What usable data meet, in words.
  std::size_t planned = 0;  ///< Replicates over all cells, like the next three.
  std::size_t replicates = 0;
  std::size_t redrawn = 0;
  std::size_t unconverged = 0;
  double seconds = 0;
  std::vector<CellCalibration> cells;
  bool calibrated = false;
  std::vector<std::string> verdict;  ///< Sentences: the finding, then what to do next.
};

/// With probability 0.95, the ECDF of `count` uniform ranks stays within these bounds at all of
/// the points `at` at once (Sailynoja, Buerkner and Vehtari 2022).
struct RankBand {
  std::vector<double> at, low, high;
};
RankBand rank_band(std::size_t count);

}  // namespace epiweave
