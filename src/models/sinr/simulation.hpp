#pragma once

#include "models/model.hpp"
#include "models/sinr/settings.hpp"

namespace epiweave::sinr {

/// Draws from the prior what `settings` leave open, and then data.
Simulation simulate(const Settings& settings, const SimulationSettings& how, const Tree& design,
                    Random& random);

}  // namespace epiweave::sinr
