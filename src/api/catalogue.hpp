#pragma once

#include "run/catalogue.hpp"

namespace epiweave {

/// Every model of families/families.hpp, chosen by the option `model`. An error about a setting
/// names the config line that set it.
const Catalogue& catalogue();

/// Sets the options of those settings that are set.
void write_sampling(const SamplingSettings& settings, Options& options);

}  // namespace epiweave
