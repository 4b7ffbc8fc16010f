#pragma once

#include <functional>

#include "families/family.hpp"
#include "run/progress.hpp"

namespace epiweave {

/// Writes the family's tables and the truth, to `path` and beside it, and returns their paths by
/// suffix. Writes none if one exists and `options` lack `--force`.
std::map<std::string, std::string> write_simulation(const ModelFamily& family,
                                                    const Simulation& simulation,
                                                    const std::string& path,
                                                    const Options& options);

/// For simulate_usable: shows how many data sets have failed the condition, and goes on.
std::function<bool()> showing_redraws(Progress& progress);

}  // namespace epiweave
