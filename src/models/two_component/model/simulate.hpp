#pragma once

#include "models/model.hpp"
#include "models/two_component/model/data.hpp"
#include "models/two_component/model/settings.hpp"

namespace epiweave::two_component {

/// `frame` gives the units, the rows and the covariates.
Simulation simulate(const Settings& settings, const SimulationSettings& how, Data frame,
                    Random& random);
std::map<std::string, CsvTable> simulation_tables(const Simulation& simulation);

}  // namespace epiweave::two_component
