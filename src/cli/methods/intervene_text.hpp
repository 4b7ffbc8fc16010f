#pragma once

#include "cli/network_tools.hpp"

namespace epiweave {

/// What `intervene --json` would print, as text.
void print_interventions(const Findings& found);

}  // namespace epiweave
