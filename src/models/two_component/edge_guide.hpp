#pragma once

// What warm-up learns about the graph, to steer edge moves. It is frozen afterwards, and any
// values here leave the posterior exact: they only choose and screen proposals.
//
// The counts of all units rise and fall together, so most of what an edge adds to a unit's mean
// points in one common direction. The data pin a unit's total along it, its "load", tightly; what
// is left over tells neighbours apart, loosely and nearly independently for each. To second order,
// the log-likelihood is then a quadratic in each unit's load plus a score for each edge, and a
// proposal can be judged in a few operations however long the series is.

#include <cstdint>
#include <vector>

#include "models/two_component/move.hpp"

namespace epiweave::two_component {

/// Of the edge between a unit and another, seen from the unit.
struct PairGuide {
  float load = 0, other_load = 0;  ///< What it adds to the load of each.
  /// Its score at the edge strength s is s * (slope - s * curvature / 2).
  float slope = 0, curvature = 0;
  float log_proposal = 0;  ///< Of `candidate` returning the other.

  void archive(Archive& archive) { archive(load, other_load, slope, curvature, log_proposal); }
};

/// A unit's log-likelihood as a function of its load: slope * load - curvature * load^2 / 2.
struct LoadCurve {
  double slope = 0, curvature = 0;
  /// The change in the unit's endemic rate that goes with one more unit of load.
  double compensation = 0;
};

class EdgeGuide {
 public:
  /// Call at every step of warm-up, and at the first step.
  void learn(const Workspace& work);
  bool ready() const { return !pairs_.empty(); }

  const PairGuide& pair(int unit, int other) const { return pairs_[unit * units_ + other]; }
  /// A unit to link `unit` to, the likelier ones more often; perhaps `unit` itself.
  int candidate(int unit, Random& random) const {
    const std::uint64_t bits = random();
    const std::uint64_t high = bits >> 32;
    if (bits % kUniformEvery == 0) return static_cast<int>((high * units_) >> 32);
    return urns_[unit * urn_size() + ((high * urn_size()) >> 32)];
  }
  double typical_degree(int unit) const { return degrees_[unit]; }

  /// Migration times this is the edge strength, at the workspace's lambda.
  double lambda_scale(const Workspace& work) const;
  /// Each unit's curve if migration were `migration`. If `compensate`, its unit effect moves with
  /// its load, so as to keep its mean level.
  std::vector<LoadCurve> curves(const Workspace& work, double migration, bool compensate) const;
  double load(const Graph& graph, int unit) const;

  void archive(Archive& archive);

 private:
  /// The share of candidates that are uniform, so that no pair is out of reach.
  static constexpr std::uint64_t kUniformEvery = 16;

  /// Weighted products of the common direction (c), the endemic shape (e) and the unit's own
  /// epidemic term (o), and the slopes along the first two where all three are absent.
  struct UnitGuide {
    double cc = 0, ce = 0, co = 0, ee = 0, eo = 0, common_slope = 0, endemic_slope = 0;
    double compensation = 0;
    void archive(Archive& archive) {
      archive(cc, ce, co, ee, eo, common_slope, endemic_slope, compensation);
    }
  };

  std::size_t urn_size() const { return 2 * units_ + 32; }
  void measure(const Workspace& work, double weight);
  void fill_urns(const Workspace& work, double weight);

  std::size_t units_ = 0;
  std::vector<PairGuide> pairs_;
  std::vector<UnitGuide> unit_guides_;
  std::vector<std::uint16_t> urns_;
  std::vector<double> degrees_;
  std::vector<double> typical_own_;  ///< By time, the mean over units.
  double endemic_total_ = 1, epidemic_total_ = 1;

  // Only warm-up needs these.
  std::vector<float> frequencies_, recent_;  ///< By pair_index.
  double recent_steps_ = 0, looks_ = 0;
  std::size_t last_look_ = 0;
};

}  // namespace epiweave::two_component
