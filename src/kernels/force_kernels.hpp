#pragma once

// All derivatives of one unit's likelihood with shocks, in one pass and without its value. Most of
// a Hamiltonian path needs no more, and the three kernels that this stands for (`backgrounds`,
// `slopes` and `shock_slopes`) take half as long again.

#include "kernels/field_kernels.hpp"
#include "kernels/kernels.hpp"

namespace epiweave {

struct ShockedUnit {
  /// It has no `imported`, `susceptibility` or `overdispersions`, and its `endemic_time` is the
  /// background that the rest gives.
  UnitCells cells;
  ShockCells shocks;  ///< Without `rising` and `by_background`.
  double steady = 0, stretch = 1;
};

/// Derivatives by time.
struct ForceRows {
  Row log_endemic_time, epidemic_time;  ///< Added to.
  Row shocks;                           ///< Stored, as by `shock_slopes`.
};

struct UnitForces {
  UnitSlopes counts;  ///< With no `fit`, and with the derivative by `direct` as `imported`.
  ShockSums shocks;
};

using ForceKernel = UnitForces (*)(const ShockedUnit& unit, ForceRows out);

/// `target` is as for `kernels`, but "plain" has none, and gives null.
ForceKernel force_kernel(Precision precision, const std::string& target = "auto");

}  // namespace epiweave
