#pragma once

// A new option is a field of include/epiweave/two_component.hpp and a row of settings.cpp.

#include "base/fields.hpp"
#include "epiweave/two_component.hpp"

namespace epiweave {
inline namespace v1 {

Fields fields_of(TwoComponentSettings& settings);

}  // namespace v1

namespace two_component {

using Settings = TwoComponentSettings;

/// What a simulation needs beyond the model.
struct SimulationSettings {
  int n_units = 15;  ///< Without a table of units.
  int steps = 198;
  FixedValues truth;  ///< Overrides Settings::fixed.
  std::optional<int> n_edges;
  double initial_count = 10;
  double missing_share = 0;
  double max_count = 1e6;
  bool true_graph = false;  ///< Whether the data bring the graph to simulate on.
};

Fields fields_of(SimulationSettings& settings);

}  // namespace two_component
}  // namespace epiweave
