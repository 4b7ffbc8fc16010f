#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "models/two_component/edge_guide.hpp"
#include "models/two_component/graph_change.hpp"

namespace epiweave::two_component {

/// One thread's working copy of the edges within a group of units. It is private because threads
/// that wrote to neighbouring entries of shared tables would stall each other.
class EdgeGroup {
 public:
  struct Unit {
    bool changed = false;
    double fit = 0, level = 0;
    double slope = 0, half_curvature = 0;  ///< Of its LoadCurve, at its present load.
    double gaining = 0, losing = 0;        ///< The chances of `log_keenness`.
    std::vector<int> neighbours;           ///< Within the group, in no order.

    /// The estimated gain of more load.
    double gain(double load) const { return load * (slope - half_curvature * load); }

    /// The log of the chance that a trial goes on to add (sign 1) or delete (sign -1) an edge here,
    /// once the load has changed by `load`. It is the gain of an average neighbour, with some slack
    /// for what the other end may gain. Most units are far from wanting either.
    double log_keenness(double sign, double load = 0) const {
      constexpr double kSlack = 1.5, kLeast = -5;
      const double average_gain = sign * (slope - 2 * half_curvature * load) - half_curvature;
      return std::clamp(average_gain + kSlack, kLeast, 0.0);
    }
  };

  /// `members` are the units that have one value in `group_of`.
  EdgeGroup(Workspace& work, const EdgeGuide& guide, std::span<const LoadCurve> curves,
            std::span<const std::uint8_t> group_of, std::span<const int> members);

  bool contains(int unit) const { return group_of_[unit] == group_; }
  const Unit& operator[](int unit) const { return units_[unit]; }

  /// Accepts `change` on its exact gain plus `log_ratio`, unless it adds an edge that exists.
  bool settle(GraphChange change, double log_ratio, Random& random);
  /// Writes the edges back to the workspace's graph.
  void finish();

 private:
  double load_change(const UnitChange& change) const;

  Workspace& work_;
  std::span<const LoadCurve> curves_;
  std::span<const std::uint8_t> group_of_;
  std::span<const int> members_;
  std::uint8_t group_;
  std::span<Unit> units_;
};

}  // namespace epiweave::two_component
