#pragma once

#include "base/fields.hpp"

namespace epiweave::hawkes {

struct Settings : ParameterSettings {};

/// In a fit, the window is part of the data.
struct SimulationSettings {
  double first_time = 0;
  std::optional<double> last_time;  ///< By default, 10 later.
};

Fields fields_of(Settings& settings);

}  // namespace epiweave::hawkes
