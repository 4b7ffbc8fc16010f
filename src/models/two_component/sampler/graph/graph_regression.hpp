#pragma once

// The log-likelihood of every graph at once, to second order about one state.
//
// A unit's counts are regressed on the past of all other units, with the coefficient `strength` on
// its neighbours and 0 on the rest. The unit's own past, segment by segment, and the endemic level
// are nuisances that are integrated out. Unlike the EdgeSurrogate it keeps every product of two
// neighbours, which an outbreak makes large, so it costs the cube of the number of units.
// With the EdgeSurrogate's one table of products for all units, about four times as many chains
// stick, and `configs/calibration.ini` is no longer calibrated.

#include <vector>

#include "models/two_component/sampler/graph/quadratic_surrogate.hpp"

namespace epiweave::two_component {

class GraphRegression {
 public:
  GraphRegression() = default;
  explicit GraphRegression(const Workspace& work);

  /// The curvature, per unit, along the direction that the data pin most tightly. It costs far less
  /// than the regression.
  static double typical_curvature(const Workspace& work);

  /// As if each coefficient had normal noise of this variance. That flattens the directions that
  /// are pinned tightly, and leaves the others as they are.
  QuadraticSurrogate blurred(double variance) const;

  /// Strength is what migration would be if lambda were as in the regression and gave as many
  /// cases. These convert, and give the derivative of strength by migration.
  double strength(const Graph& graph, double migration) const;
  double migration(const Graph& graph, double strength) const;
  double stretch(const Graph& graph, double migration) const;

  void archive(Archive& archive) { archive(products_, shares_, scale_); }

 private:
  void measure_shares(const Workspace& work);
  /// Imported over local cases, per unit of migration.
  double imports(const Graph& graph) const;

  std::vector<std::vector<double>> products_;  ///< A square matrix for each unit.
  std::vector<double> shares_;                 ///< Of `imports`, by pair.
  double scale_ = 1;
};

}  // namespace epiweave::two_component
