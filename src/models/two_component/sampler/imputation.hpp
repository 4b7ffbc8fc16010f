#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// Each unit's mean observed count among the fitted rows, plus 1/2. The model conditions on row 0,
/// so a count that is missing there needs a prior: the geometric distribution with this mean.
std::vector<double> typical_counts(const Spec& spec);
/// Their mean over units.
double mean_count(const Spec& spec);

}  // namespace epiweave::two_component
