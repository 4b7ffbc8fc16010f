#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// A run of times in which the shocks of some near units stand well above their usual level.
struct Episode {
  Cell peak{};
  std::size_t first = 0, last = 0;
  std::vector<std::size_t> units;  ///< The most affected first.
  double factor = 1;               ///< On the background, at the peak.
  double cases = 0, expected = 0;  ///< In its cells: those observed, and the mean without it.
  double strength = 0;             ///< What the counts' log-likelihood gains by it, if Poisson.
};

/// The strongest episodes, in order. The arguments are by [(time - 1) * units + unit]: the
/// posterior mean of the logarithm of each ShockFactor, and the means of the endemic part and of
/// the rest.
std::vector<Episode> find_episodes(const Spec& spec, const std::vector<double>& shocks,
                                   const std::vector<double>& endemic,
                                   const std::vector<double>& epidemic);

}  // namespace epiweave::two_component
