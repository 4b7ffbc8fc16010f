#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// Each unit's mean observed count among the fitted rows, plus 1/2. The model conditions on row 0,
/// so a count that is missing there needs a prior: the geometric distribution with this mean.
std::vector<double> typical_counts(const Spec& spec);
/// Their mean over units.
double mean_count(const Spec& spec);

/// The most that each of Spec::missing may be: five times one more than its unit's largest count,
/// or the table's if it has none. That grows in proportion where the units that report are busier
/// than at any time when this one did.
std::vector<double> bounds_of_missing_counts(const Spec& spec);

}  // namespace epiweave::two_component
