#pragma once

#include "models/gravity/spread.hpp"

namespace epiweave::gravity {

/// Reads a table of first infections, or finds them in a table of counts.
Spread read_spread(const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave::gravity
