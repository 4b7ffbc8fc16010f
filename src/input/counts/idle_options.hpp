#pragma once

#include "input/counts/count_sheet.hpp"

namespace epiweave {

/// Warns of each reading option that was given and changed nothing.
void warn_of_idle_options(const CountReading& reading, const CountTable& table);

}  // namespace epiweave
