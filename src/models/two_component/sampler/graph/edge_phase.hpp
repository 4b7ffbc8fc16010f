#pragma once

// A phase splits the units into random groups, and moves only edges within a group; the neighbours
// and degrees that its moves see are those within it. Given the edge probability, groups are
// independent, so threads share them out. Each has its own random stream.

#include <array>
#include <span>
#include <vector>

#include "models/two_component/sampler/graph/edge_proposals.hpp"

namespace epiweave::two_component {

/// Additions, deletions, rewires and swaps.
using EdgeTallies = std::array<MoveTally, 4>;

inline void add_tally(MoveTally& sum, const MoveTally& more) {
  sum.proposed += more.proposed;
  sum.accepted += more.accepted;
}

/// What the groups of a phase share, and only read.
struct EdgePhase {
  EdgePhase(Workspace& work, const EdgeSurrogate& estimate, const EdgeProposals& learned,
            Compensation kind);

  /// Starts the next phase.
  void split(Workspace& work, std::size_t count);
  /// In random order.
  std::span<const int> members(std::size_t group) const {
    return {order.data() + group * order.size() / groups,
            order.data() + (group + 1) * order.size() / groups};
  }

  const EdgeSurrogate& surrogate;
  const EdgeProposals& proposals;
  std::vector<IncidenceCurve> curves;
  double strength, power;
  std::size_t groups = 1;
  std::vector<int> order;
  std::vector<std::uint8_t> group_of;
  double log_odds = 0;  ///< Of an edge, as all pairs share them.

  double score(int a, int b) const { return power * surrogate.score(a, b).at(strength); }

  /// Those of `count` draws of a neighbour for `a` that are others in its group. They do not
  /// depend on the state, so they are drawn ahead, without a branch.
  void draw_in_group(const NeighbourProposal& proposal, int a, std::size_t count, Random& random,
                     std::vector<int>& drawn) const {
    drawn.resize(count);
    std::size_t kept = 0;
    for (; count > 0; --count) {
      const int c = drawn[kept] = proposal.draw(a, random);
      kept +=
          static_cast<std::size_t>(group_of[c] == group_of[a]) & static_cast<std::size_t>(c != a);
    }
    drawn.resize(kept);
  }
};

}  // namespace epiweave::two_component
