#pragma once

// From a chain of one fit to the start of a chain on more rows, or on revised counts. This is only
// a starting point, so nothing here bears on the posterior.

#include "base/archive.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// What it takes to read the saved chains of the earlier fit.
struct Predecessor {
  std::size_t steps = 0;  ///< As Spec::steps.
  std::size_t warmup = 0;
  std::vector<std::size_t> missing;  ///< Spec::missing, as time * units + unit.
  bool same_blocks = true;           ///< If not, its tuning is of no use.

  void archive(Archive& archive) { archive(steps, warmup, missing, same_blocks); }
};

/// Throws an InputError with the cause, unless `now` has the units and parameters of `earlier`, and
/// its rows first. Those of `--auto-unit-overdispersion` may come or go with the counts.
Predecessor predecessor_of(const Spec& now, const Spec& earlier, std::size_t warmup);
std::size_t rewarming_steps(const Spec& now, const Predecessor& before);

/// Moves `state`, a fresh start, to `earlier` as far as that goes. The last segment of lambda and
/// the shocks are extended to the new rows, whose own effects start at 0.
void carry_over(const State& earlier, const Predecessor& before, const Spec& spec, State& state);

}  // namespace epiweave::two_component
