#pragma once

#include "base/fields.hpp"

namespace epiweave {

struct BranchingSettings {
  double r0 = 2;
  std::optional<CountFamily> offspring;  ///< If set, it must agree with `dispersion`.
  std::optional<double> dispersion;
  std::optional<int> generations;
  double max_size = 1e9;
  int initial = 1;
};

struct NetworkSirSettings {
  double beta = 1;
  double gamma = 1;
  double time_step = 0.1;
  std::optional<double> end_time;
  double major_share = 0.1;
  int initial = 1;
};

Fields fields_of(BranchingSettings& settings);
Fields fields_of(NetworkSirSettings& settings);

}  // namespace epiweave
