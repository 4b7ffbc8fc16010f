#pragma once

#include "base/fields.hpp"

namespace epiweave::hawkes {

/// The distribution of the delay from an event to one that it triggers.
enum class Kernel : std::uint8_t { kExponential, kGamma, kWeibull, kLognormal };

struct Settings : ParameterSettings {
  Kernel kernel = Kernel::kExponential;
  std::optional<std::int64_t> population;  ///< Each member has at most one event.
};

/// In a fit, the window is part of the data.
struct SimulationSettings {
  double first_time = 0;
  std::optional<double> last_time;  ///< By default, 10 later.
};

Fields fields_of(Settings& settings);

}  // namespace epiweave::hawkes
