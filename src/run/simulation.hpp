#pragma once

#include "run/catalogue.hpp"

namespace epiweave {

inline constexpr std::size_t kMostSimulations = 2000;

/// Draws parameters and data together until the data are usable, and adds the failures to
/// `redrawn`. After each it asks `go_on`, and on false returns data that are not usable. Throws an
/// InputError if none of kMostSimulations is.
Simulation simulate_usable(const Simulator& simulator, Random& random, std::size_t& redrawn,
                           const std::function<bool()>& go_on);

}  // namespace epiweave
