#pragma once

// Scores of a held-out count under a mixture of negative binomial distributions.

#include <array>
#include <span>
#include <vector>

#include "models/two_component/posterior/held_out_shocks.hpp"

namespace epiweave::two_component {

using Prediction = HeldOutShocks::Prediction;

inline constexpr std::array<double, 3> kCoverageLevels{0.5, 0.9, 0.95};
/// The log score, the ranked probability score, and the coverage at each level.
using CellScores = std::array<double, 2 + kCoverageLevels.size()>;

/// The components have equal weights.
CellScores score_cell(std::span<const Prediction> predictions, double observed);

/// Integrates out the time effect of a held-out row, of which no count in that row may tell. The
/// states take turns at its values.
class TimeEffectQuadrature {
 public:
  explicit TimeEffectQuadrature(const std::vector<State>& states);

  /// `by_state` lack the effect.
  CellScores score(std::span<const Prediction> by_state, double observed) const;

 private:
  /// Factors at quantiles give the body of the distribution. The log score needs its tails too,
  /// and takes an even grid.
  std::vector<double> quantiles_, grid_, log_weights_;
};

}  // namespace epiweave::two_component
