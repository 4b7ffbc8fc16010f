#pragma once

#include "base/options.hpp"
#include "input/units.hpp"
#include "models/gravity/spread.hpp"

namespace epiweave::gravity {

/// Reads a table of first infections, or finds them in a table of counts.
Spread read_spread(const Options& options, std::vector<std::string>& notes);

/// Takes masses and covariates from `units` as the options say, and reads `--graph`.
Landscape read_landscape(const UnitTable& units, const Options& options,
                         std::vector<std::string>& notes);

}  // namespace epiweave::gravity
