#pragma once

#include "models/model.hpp"

namespace epiweave {

/// Draws parameters and data together until the data are usable, and adds the failures to
/// `redrawn`. Throws an InputError if hardly any are.
Simulation simulate_usable(const ModelFamily& family, const Options& options, const Tree& design,
                           Random& random, std::size_t& redrawn);

}  // namespace epiweave
