#pragma once

#include <vector>

#include "base/tree.hpp"

namespace epiweave {

/// Figures over the whole period, in the order of the units of the counts. A list is empty if the
/// fit lacks what it takes, and NaN stands where a unit does.
struct UnitFigures {
  std::vector<double> cases;
  /// Per 100,000 people, with a missing count taken as the unit's mean.
  std::vector<double> incidence;
  std::vector<double> endemic, local, imported;  ///< Shares of the fitted cases.
};

UnitFigures unit_figures(const Tree& tree);

}  // namespace epiweave
