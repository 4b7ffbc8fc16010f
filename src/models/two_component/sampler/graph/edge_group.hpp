#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "models/two_component/sampler/graph/edge_phase.hpp"

namespace epiweave::two_component {

/// One thread's working copy of the edges within a group of units. It is private because threads
/// that wrote to neighbouring entries of shared tables would stall each other.
class EdgeGroup {
 public:
  struct Unit {
    bool changed = false;
    double fit = 0, level = 0, incidence = 0;
    double slope = 0, half_curvature = 0;  ///< Of its IncidenceCurve, at its present incidence.
    std::vector<int> neighbours;           ///< Within the group, in no order.
    std::vector<int> outsiders;            ///< The other neighbours.

    /// The estimated gain of more neighbour incidence.
    double gain(double more) const { return more * (slope - half_curvature * more); }
  };

  /// All that `commit` changes of one unit.
  struct Snapshot {
    int unit;
    std::vector<int> neighbours;
    double fit, endemic;
  };

  /// `members` are the units of one of the phase's groups.
  EdgeGroup(Workspace& work, const EdgePhase& phase, std::span<const int> members);

  const EdgePhase& phase() const { return phase_; }
  const EdgePrior& prior() const { return work_.edge_prior; }
  std::span<const int> members() const { return members_; }
  bool contains(int unit) const { return phase_.group_of[unit] == group_; }
  const Unit& operator[](int unit) const { return units_[unit]; }
  double incidence_change(const UnitChange& change) const;
  /// What an edge to `other` costs `unit` beyond its score, beside the neighbours that it has.
  double overlap_penalty(int unit, int other) const {
    const EdgeOverlaps& overlaps = phase_.surrogate.overlaps();
    return phase_.curves[unit].per_overlap *
           (overlaps.sum(units_[unit].neighbours, other) +
            overlaps.sum(units_[unit].outsiders, other) - overlaps.usual(unit, other));
  }

  /// Gives `unit` a neighbour (sign 1) or takes one away (sign -1), in the surrogate alone. It must
  /// be undone before `settle` or `finish`, unless fractions that add up to that edge were
  /// committed.
  void link(int unit, int other, int sign) {
    Unit& linked = units_[unit];
    linked.incidence += sign * units_[other].level;
    linked.slope -= 2 * linked.half_curvature * sign * units_[other].level;
    if (sign < 0) *std::ranges::find(linked.neighbours, other) = linked.neighbours.back();
    sign > 0 ? linked.neighbours.push_back(other) : linked.neighbours.pop_back();
  }
  /// Completes `change`, and returns the unit's exact share of its log acceptance ratio, less the
  /// edges' prior.
  double assess(UnitChange& change) const;
  /// Makes a change that was assessed. The other end of each edge must follow before `finish`. With
  /// a `weight` other than 1, it does not `link`.
  void commit(const UnitChange& change);
  /// The gain in log-likelihood alone, with no compensation.
  double gain(UnitChange& change) const;
  /// A Metropolis step on the unit's effect, if it has one.
  void walk_effect(int unit, Random& random);
  Snapshot save(int unit) const;
  void restore(const Snapshot& snapshot);
  /// Accepts `changes` on their exact gain plus `log_ratio`, unless they add an edge that exists.
  bool settle(std::span<UnitChange> changes, double log_ratio, Random& random);
  /// Writes the edges back to the workspace's graph.
  void finish();

 private:
  /// Moves the unit's effect against its incidence. Returns the log ratio of its prior, with the
  /// Jacobian.
  double compensate(UnitChange& change) const;
  double log_effect_ratio(const UnitChange& change) const;

  Workspace& work_;
  const EdgePhase& phase_;
  std::span<const int> members_;
  std::uint8_t group_;
  std::span<Unit> units_;
};

}  // namespace epiweave::two_component
