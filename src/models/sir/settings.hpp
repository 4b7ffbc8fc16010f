#pragma once

#include "base/fields.hpp"

namespace epiweave::sir {

struct Settings : ParameterSettings {
  enum class Solver : std::uint8_t { kEuler, kAccurate };
  enum class Observed : std::uint8_t { kInfections, kOnsets, kRemovals };

  /// SEIR has the first, and SI lacks the second. They are the choice of a model, and have no
  /// option.
  bool exposed = false, removed = true;
  bool asymptomatic = false;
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
