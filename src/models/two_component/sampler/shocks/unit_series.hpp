#pragma once

#include <vector>

#include "field/markov_precision.hpp"
#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// One unit's shocks through time, and its effect.
struct UnitPosition {
  std::vector<double> shocks;
  double effect = 0;
};

/// A normal approximation of the posterior of a UnitPosition.
struct UnitApproximation {
  /// Takes `at` to the corresponding place under `to`, and returns the log Jacobian.
  double transport(UnitPosition& at, const UnitApproximation& to) const;

  UnitPosition mode;
  MarkovPrecision precision;
  double effect_information = 1;
};

/// One unit's counts, as a function of its UnitPosition before or after a change to its edges.
class UnitSeries {
 public:
  UnitSeries(const Workspace& work, const std::vector<double>& national, const UnitChange& change);

  /// Up to a constant, and with the effect's prior. `national` is the mean shock over all units.
  double log_density(const UnitPosition& at, const std::vector<double>& national, bool after) const;
  /// Where the shocks' prior has these means and precisions by
  /// cosine, and the other units' shocks add `others` to the national one. It does not depend on
  /// where the unit is.
  UnitApproximation approximate(const std::vector<double>& means,
                                const std::vector<double>& precisions,
                                const std::vector<double>& others, bool after) const;

  UnitPosition start;  ///< In the workspace.

 private:
  struct Time {
    double count, overdispersion;
    double level;  ///< The background without shocks and effect.
    double rest;   ///< Of the mean, before the change.
    double added;  ///< By the change.
  };

  const CosineTransform& cosines_;
  const ShockResponse& response_;
  std::size_t unit_;
  double units_, power_;
  double effect_precision_;  ///< 0 without unit effects.
  std::vector<Time> times_;
};

}  // namespace epiweave::two_component
