#pragma once

// A nonequilibrium candidate move (Nilmeier et al. 2011; Neal 1996) that switches an edge to a hub
// on or off.
//
// Such an edge can be half of a smaller unit's neighbour incidence. It comes or goes only if
// several of that unit's other edges go or come with it, so the posterior has a separate mode for
// each. This move tempers the edge alone. Its weight goes from 0 to 1, or back, in many stages, and
// between stages the smaller unit gets a block update at the weight it then has. The log acceptance
// ratio is the sum of what the stages gained.
//
// That is dear, so an addition goes on only with a chance that reflects what the edge would gain if
// the other edges at both ends shrank to make room. The ratio of the chances, backwards over
// forwards, corrects for it.

#include "models/two_component/sampler/graph/edge_group.hpp"

namespace epiweave::two_component {

/// Tries `trials` pairs of a hub and another unit, and switches those that would cost that unit
/// `least_switch_cost` in log-likelihood if its other edges stayed. Counts additions and deletions
/// in `tallies`, and returns its cost, in block updates. The phase must have its `log_odds` set.
double switch_hub_edges(EdgeGroup& group, std::size_t trials, double least_switch_cost,
                        Random& random, EdgeTallies& tallies);

}  // namespace epiweave::two_component
