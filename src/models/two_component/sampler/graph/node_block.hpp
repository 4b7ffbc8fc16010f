#pragma once

// A node-wise block update: it redraws the edges that meet in one unit, on the exact likelihood. It
// is for overdispersed counts, where a few outbreaks decide each edge and the surrogate is poor.
// Other fits make a few, so that the surrogate can trap no chain.
//
// The candidates are the unit's neighbours, and a Poisson number of draws from its proposal
// distribution. Given that set, a candidate's prior odds are divided by its chance of having been
// drawn. What an edge does at its far end does not depend on the centre's other edges, so it is
// computed once. A change of one, two or three edges then costs a single pass, over the centre's
// counts.
//
// With unit effects, both ends compensate as in edge_sweep.hpp.
//
// Each step is a Metropolis step, and they run forwards or backwards at random, so a whole redraw
// is reversible.

#include "models/two_component/sampler/graph/edge_group.hpp"

namespace epiweave::two_component {

class NodeBlock {
 public:
  NodeBlock(EdgeGroup& group, Random& random, bool trades = true)
      : group_(group), random_(random), trades_(trades) {}

  void redraw(int centre);

  // The parts of a redraw.
  /// `draws` are per usual neighbour. The edge to `held`, if that is a unit, is left alone.
  void gather(int centre, double draws, int held = -1);
  /// Tries flips of this share of the candidates, and trades in proportion. It changes the centre
  /// alone.
  void mix(double share);
  void commit_far_ends();

  /// Trades of two edges count as rewires, and of three as swaps.
  const EdgeTallies& tallies() const { return tallies_; }

 private:
  struct Candidate {  // NOLINT(bugprone-exception-escape): as for UnitChange.
    UnitChange far;   ///< What the far end undergoes if the edge ends up changed.
    bool linked = false;
    double log_odds = 0;  ///< Of the edge, from all but the centre's counts and effect.
  };

  void flip(std::size_t count, bool backwards);
  /// Random sets of `size` candidates that would trade neighbours of about the same incidence.
  void trade(std::size_t size, std::size_t trials);
  void attempt(std::span<Candidate* const> chosen, MoveTally& tally);

  EdgeGroup& group_;
  Random& random_;
  bool trades_;
  int centre_ = 0;
  std::vector<int> drawn_;
  std::vector<Candidate> candidates_;
  EdgeTallies tallies_;
};

}  // namespace epiweave::two_component
