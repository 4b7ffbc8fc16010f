#pragma once

#include "models/gravity/spread.hpp"

namespace epiweave::gravity {

/// The lower-case names in `--covariates`.
std::vector<std::string> covariate_names(const Options& options);

/// Takes masses and covariates from `units` as the options say, and reads `--graph`.
Landscape read_landscape(const UnitTable& units, const Options& options,
                         std::vector<std::string>& notes);

}  // namespace epiweave::gravity
