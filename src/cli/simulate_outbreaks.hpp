#pragma once

#include "cli/command.hpp"
#include "families/outbreak_family.hpp"

namespace epiweave {

/// `simulate` for such a family: a row for each replicate goes to `--out`, if that is set, and
/// their summary to standard output.
ExitStatus simulate_outbreaks(const Invocation& call, const OutbreakFamily& family);

}  // namespace epiweave
