#pragma once

#include "models/gravity/kernel.hpp"

namespace epiweave::gravity {

/// First infections as in Spread, from the locations that `given` has infected in period 0.
std::vector<std::size_t> simulate_spread(const Kernel& kernel, const ParameterValues& values,
                                         const std::vector<std::size_t>& given, Random& random);

}  // namespace epiweave::gravity
