#pragma once

#include "models/model.hpp"

namespace epiweave {

/// Counts by time and unit: a seasonal background, plus spread within units and along a graph.
const ModelFamily& two_component_family();

}  // namespace epiweave
