#pragma once

#include <functional>

#include "models/sinr/state.hpp"

namespace epiweave::sinr {

/// Times by house; NaN for one that is never infected.
struct Course {
  std::vector<double> infected, notified, removed;
};

/// An outbreak from the infection of house `index` at time `start`, to its end. `removal_delay`
/// draws a time from notification to removal.
Course simulate_course(const Places& places, const Kernel& kernel, const ParameterValues& values,
                       std::size_t index, double start,
                       const std::function<double()>& removal_delay, Random& random);

}  // namespace epiweave::sinr
