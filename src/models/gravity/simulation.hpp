#pragma once

#include "models/gravity/settings.hpp"
#include "models/model.hpp"

namespace epiweave::gravity {

/// Draws from the prior what `settings` leave open, and then data.
Simulation simulate(const Settings& settings, const SimulationSettings& how, const Tree& design,
                    Random& random);

}  // namespace epiweave::gravity
