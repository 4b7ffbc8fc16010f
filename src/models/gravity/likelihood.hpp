#pragma once

#include <span>

#include "models/gravity/kernel.hpp"

namespace epiweave::gravity {

/// The probability of the first infections after period 0, given those of period 0.
class Likelihood {
 public:
  /// `kernel` must outlive it. `infected` is as in Spread.
  Likelihood(const Kernel& kernel, std::vector<std::size_t> infected);

  /// Returns the log, and adds its derivatives to `gradient`. Threads share out the targets, whose
  /// terms are then summed in order, so the result does not depend on the number of threads.
  double evaluate(const ParameterValues& values, std::span<double> gradient) const;

  /// The pairs of a source and a later target, to which the cost is in proportion.
  std::size_t pairs() const { return pairs_; }

 private:
  class TargetTerms;

  const Kernel& kernel_;
  std::vector<std::size_t> infected_;
  std::vector<std::size_t> sources_;  ///< Every location, in order of infection.
  std::size_t pairs_ = 0;
};

}  // namespace epiweave::gravity
