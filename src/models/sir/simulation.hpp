#pragma once

#include "models/model.hpp"
#include "models/sir/settings.hpp"

namespace epiweave::sir {

/// Draws from the prior what `settings` leave open, and then data.
Simulation simulate(const Settings& settings, const SimulationSettings& how, Random& random);

}  // namespace epiweave::sir
