#pragma once

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// The first stage of the thesis's two-stage fit (7.2). It fits the sum over units, and fixes in
/// `spec` the change points and the seasonal coefficients that it finds. The intercept and lambda
/// stay free: those of the sum differ from the units' by log(units) and by migration.
void fix_from_summed_series(Spec& spec, const Settings& settings);

}  // namespace epiweave::two_component
