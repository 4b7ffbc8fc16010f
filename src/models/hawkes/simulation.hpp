#pragma once

#include "models/hawkes/settings.hpp"
#include "models/model.hpp"

namespace epiweave::hawkes {

/// Draws from the prior what `settings` leave open, and then data.
Simulation simulate(const Settings& settings, const SimulationSettings& how, Random& random);

}  // namespace epiweave::hawkes
