#pragma once

#include "models/model.hpp"
#include "models/two_component/model/data.hpp"
#include "models/two_component/model/settings.hpp"

namespace epiweave {

/// Counts by time and unit: a seasonal background, plus spread within units and along a graph.
const ModelFamily& two_component_family();

namespace two_component {

/// The files of a fit.
Data read_data(const Options& options, std::vector<std::string>& notes);
/// The files of a simulation. Its counts are all 0.
Data read_frame(const Options& options, std::vector<std::string>& notes);

}  // namespace two_component
}  // namespace epiweave
