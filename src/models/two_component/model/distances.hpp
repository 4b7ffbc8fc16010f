#pragma once

#include <string>
#include <vector>

#include "models/two_component/model/data.hpp"

namespace epiweave::two_component {

struct Distances {
  std::vector<double> values;  ///< [from * units + to]; empty if the data give none.
  std::string unit;            ///< In words, such as "km".
  double scale = 1;            ///< Turns `values` into that unit.
};

/// From the first of these that the data have: the pair covariate `distance`; lon and lat; x and y;
/// the number of borders to cross, in `--borders` or else in a given graph. Errors name `option`.
Distances unit_distances(const Data& data, const std::string& option);

/// Links each unit to its `count` nearest. A pair whose distance is unknown is not linked.
Graph nearest_units(const Data& data, std::size_t count);

}  // namespace epiweave::two_component
