#pragma once

#include "base/fields.hpp"

namespace epiweave::sir {

struct Settings : ParameterSettings {
  enum class Solver : std::uint8_t { kEuler, kAccurate };
  enum class Observed : std::uint8_t { kInfections, kOnsets };

  bool exposed = false;  ///< SEIR. It is the choice of a model, and has no option.
  std::optional<double> population;
  CountFamily family = CountFamily::kPoisson;
  Solver solver = Solver::kEuler;
  double euler_step = 1;
  std::optional<double> row_days;
  Observed observe = Observed::kInfections;
};

struct SimulationSettings {
  int times = 30;
};

Fields fields_of(Settings& settings);
Fields fields_of(SimulationSettings& settings);

}  // namespace epiweave::sir
