#pragma once

// Guided moves on the graph, each centred on one unit a.
//
//   add      c is drawn from a's urn, with probability q(c); a-c is added.
//   delete   b is one of a's d neighbours; a-b is deleted. An addition's ratio is 1 / ((d + 1)
//   q(c)). rewire   a-b becomes a-c. The ratio is q(b) / q(c). swap     e is one of c's neighbours;
//   a-b and c-e become a-c and b-e. The ratio is
//            (q(b) / degree of b) / (q(c) / degree of c).
//
// An invalid proposal is rejected. Each valid one is screened on the guide's estimate, and only
// those that pass are evaluated exactly (see `screened`). With unit effects, each unit's endemic
// rate moves against its change in load, so that edges compete on timing and not on level.
//
// A phase splits the units into random groups, and moves only edges within a group. Given the edge
// probability, groups are independent, so threads share them out; each has its own random stream.

#include <array>

#include "models/two_component/edge_guide.hpp"
#include "models/two_component/moves.hpp"

namespace epiweave::two_component {

/// Additions, deletions, rewires and swaps.
using SweepTallies = std::array<MoveTally, 4>;

void sweep_edges(Workspace& work, const EdgeGuide& guide, const EdgeEffort& effort,
                 SweepTallies& tallies);

}  // namespace epiweave::two_component
