#pragma once

// Alternating-path updates: additions and deletions in turn. A flip is a path of one edge and a
// rewire one of two, and paths grow as the data constrain each unit's neighbour incidence.
//
// A single change then leaves two units with the wrong incidence, and is refused. A path hands the
// error on: a unit that is given a neighbour drops another, which takes a new one, and so on, until
// it reaches a unit that can bear the change. This is a directed loop (Syljuasen and Sandvik 2002)
// on the surrogate posterior.
//
// On the way one edge is counted at only one end. At each unit the path chooses among the edges
// that could be that one, and ending there, by a step that is reversible for their weights. A path
// starts at a random unit, with a chance in proportion to the extra weight of ending there. So the
// whole path is reversible under the surrogate, and one exact test of the units that changed
// corrects it.

#include "models/two_component/sampler/graph/edge_group.hpp"

namespace epiweave::two_component {

/// Tries `starts` paths, and returns the number of visits to units. A path counts as an addition, a
/// deletion or a rewire, by what it does to the number of edges. A visit draws at most
/// `most_draws` candidates.
double walk_paths(EdgeGroup& group, std::size_t starts, std::size_t most_draws, Random& random,
                  EdgeTallies& tallies);

}  // namespace epiweave::two_component
