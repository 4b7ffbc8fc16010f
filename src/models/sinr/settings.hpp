#pragma once

#include "base/fields.hpp"

namespace epiweave::sinr {

struct Settings : ParameterSettings {
  enum class Delay : std::uint8_t { kExponential, kGamma };

  double threshold = 0.3;
  double factor = 0.1;
  Delay delay = Delay::kExponential;
  double noncentred = 0.25;
};

struct SimulationSettings {
  static constexpr int kFewestCases = 5;

  int houses = 20;  ///< Unless the design has places.
  double removal_rate = 1;
};

Fields fields_of(Settings& settings);
Fields fields_of(SimulationSettings& settings);

}  // namespace epiweave::sinr
