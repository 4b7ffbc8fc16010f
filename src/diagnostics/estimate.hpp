#pragma once

#include <cmath>

#include "diagnostics/obstacles.hpp"

namespace epiweave {

/// All that the summary says of one quantity. NaN where undefined.
struct Estimate {
  double mean = NAN;
  double sd = NAN;
  double median = NAN;
  double hpd_low = NAN;  ///< Of the 95% interval.
  double hpd_high = NAN;
  double mcse_mean = NAN;
  double ess_tail = NAN;
  double ess_classic = NAN;
  bool whole_numbers = false;  ///< True for a count, which may rightly stay at one value for long.
  Mixing mixing{};
  std::optional<Modes> modes{};
  bool settled_late = false;

  /// A count may rightly rest at one value in some chains; a continuous quantity may not.
  bool stuck() const { return mixing.stuck || (!whole_numbers && !mixing.still_chains.empty()); }
};

Estimate estimate(const ChainDraws& chains);

}  // namespace epiweave
