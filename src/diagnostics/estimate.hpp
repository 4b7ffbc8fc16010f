#pragma once

#include <cmath>

#include "diagnostics/convergence.hpp"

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
};

Estimate estimate(const ChainDraws& chains);

}  // namespace epiweave
