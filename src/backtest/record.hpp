#pragma once

// What a backtest keeps of its forecasts. docs/results-file.md describes its arrays.

#include <string>
#include <vector>

#include "base/archive.hpp"
#include "base/tree.hpp"
#include "diagnostics/convergence.hpp"
#include "diagnostics/hub_quantiles.hpp"
#include "diagnostics/scores.hpp"

namespace epiweave {

inline constexpr const char* kBacktestGroup = "backtest";

struct BacktestDesign {
  std::size_t horizon = 1;
  std::size_t every = 1;  ///< Rows from one origin to the next.
  /// Whether covariates after an origin count as known in advance.
  bool future_covariates = false;

  void archive(Archive& archive) { archive(horizon, every, future_covariates); }
};

/// The forecast of one count, and how it met it. What depends on a missing count is NaN.
struct CellForecast {
  HubQuantiles quantiles{};
  HubQuantiles baseline{};
  double observed = NAN;
  double log_score = NAN;
  Pit pit{NAN, NAN};

  void archive(Archive& archive) {
    archive(quantiles, baseline, observed, log_score, pit.below, pit.at);
  }
};

/// One fit and its forecast.
struct OriginForecast {
  std::size_t row = 0;    ///< The last that the fit saw.
  std::string failure{};  ///< If not empty, why there are no cells.
  std::size_t draws = 0;  ///< Per chain.
  bool converged = false;
  double rhat = NAN;  ///< The worst of any monitored quantity, like `ess`.
  double ess = NAN;
  double seconds = 0;
  /// [step * (units + 1) + location], where the last location is the total.
  std::vector<CellForecast> cells{};

  void archive(Archive& archive) {
    archive(row, failure, draws, converged, rhat, ess, seconds, cells);
  }
};

struct BacktestRecord {
  std::vector<std::string> times;  ///< Of all rows of the data.
  std::vector<std::string> units;
  BacktestDesign design;
  Goal goal;  ///< What a fit must meet to have converged.
  std::size_t planned = 0;
  double seconds = 0;  ///< Wall time, summed over the run and its resumptions.
  std::vector<OriginForecast> origins{};

  std::size_t locations() const { return units.size() + 1; }
  /// A unit's id, or the total's name.
  std::string location(std::size_t k) const;

  Group to_group() const;
  /// From a tree that has that group and the data.
  static BacktestRecord from_tree(const Tree& tree);
};

/// `total`, with underscores added if one of several units has that name.
std::string name_of_total(const std::vector<std::string>& units);

}  // namespace epiweave
