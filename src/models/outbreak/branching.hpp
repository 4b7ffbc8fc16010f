#pragma once

#include <optional>

#include "mcmc/random.hpp"
#include "models/outbreak/outbreak.hpp"

namespace epiweave {

/// Each case infects a random number of others in the next generation (Mohler, 2.2).
struct BranchingProcess {
  double r0 = 1;
  /// Offspring have variance r0 + overdispersion * r0^2: Poisson at 0, else negative binomial.
  double overdispersion = 0;
  double initial = 1;
  /// An outbreak that reaches this size, or has cases in this generation, stops as not extinct.
  double max_size = 1e9;
  std::optional<int> generations{};

  OutbreakRun simulate(Random& random) const;
  /// Exact, but for `max_size`.
  OutbreakTheory theory() const;
};

}  // namespace epiweave
