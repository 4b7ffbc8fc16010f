#pragma once

#include <iosfwd>

#include "diagnostics/calibration.hpp"

namespace epiweave {

/// Coverage and rank tests, ending with the verdict.
void print_calibration(std::ostream& out, const Calibration& study);
void print_calibration_json(std::ostream& out, const Calibration& study);

}  // namespace epiweave
