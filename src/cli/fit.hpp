#pragma once

#include "api/fitting.hpp"
#include "cli/command.hpp"

namespace epiweave {

/// Carries out a request whose output is a file, within the invocation's limits, and prints the
/// summary.
ExitStatus fit_and_print(const Invocation& invocation, FitRequest request, Progress& progress);

}  // namespace epiweave
