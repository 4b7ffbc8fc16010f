#pragma once

// Fades a heavy edge in or out.
//
// An edge to a hub can be half of a smaller unit's load. It comes or goes only if several of that
// unit's other edges go or come with it, so the posterior has a separate mode for each such edge.
// This move tempers the edge alone. Its weight goes from 0 to 1, or back, in many stages, and
// between stages the smaller unit's star is mixed at the weight it then has. The log acceptance
// ratio is the sum of what the stages gained (Nilmeier et al. 2011; Neal 1996).
//
// That is dear, so an addition goes on only with a chance that reflects what the edge would gain if
// the other edges at both ends shrank to make room. The ratio of the chances, backwards over
// forwards, corrects for it.

#include "models/two_component/sampler/graph/edge_group.hpp"

namespace epiweave::two_component {

/// Tries `trials` pairs of a hub and another unit, and fades those that would cost that unit
/// `heavy` in log-likelihood if nothing made room. Counts additions and deletions in `tallies`, and
/// returns its cost, in redraws of a star. The phase must have its `log_odds` set.
double switch_hub_edges(EdgeGroup& group, std::size_t trials, double least_switch_cost,
                        Random& random, EdgeTallies& tallies);

}  // namespace epiweave::two_component
