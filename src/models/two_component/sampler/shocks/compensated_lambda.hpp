#pragma once

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// Adds a series to the shocks of every unit.
void shift_national(std::vector<double>& shocks, const std::vector<double>& shift);

/// Whether the model has what `attempt_compensated` moves.
inline bool can_compensate(const Spec& spec) {
  return spec.shocks && !spec.prior_only && spec.blocks[kGamma].is_free(0);
}

/// A Metropolis-Hastings step to another lambda, in which the national shock moves so that no row's
/// expected total does. Given the shocks, a change point could otherwise move only a week or two.
/// `log_ratio` has lambda's prior and proposal.
bool attempt_compensated(Workspace& work, LambdaPath proposed, double log_ratio);

}  // namespace epiweave::two_component
