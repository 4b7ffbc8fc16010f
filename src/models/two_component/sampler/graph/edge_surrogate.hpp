#pragma once

// A surrogate likelihood: a cheap estimate of the log-likelihood of a graph, which warm-up learns
// and then freezes. It only guides proposals, so whatever its values the posterior is exact.
//
// The counts of all units rise and fall together, so most of what an edge adds to a unit's mean
// points in one common direction, in proportion to the neighbour's level. The data tightly
// constrain a unit's neighbour incidence, the sum of its neighbours' levels. What is left over
// tells neighbours apart, loosely and nearly independently for each. To second order, the
// log-likelihood is then a quadratic in each unit's incidence plus a score for each edge, and a
// proposal can be judged in a few operations however long the series is. A path's errors add up, so
// it also counts what two neighbours of a unit have in common (edge_overlaps.hpp).

#include <cstdint>
#include <vector>

#include "models/two_component/sampler/graph/edge_overlaps.hpp"

namespace epiweave::two_component {

/// How a unit's effect moves against its neighbour incidence, so as to keep its mean level.
enum class Compensation : std::uint8_t {
  /// The endemic rate falls in proportion, and a change that would take it below 0 is refused.
  kLinear,
  /// It falls less as it gets small, where the effect's prior resists. A curve's slope then depends
  /// on the edges, so no move may use it.
  kCurved
};

/// A unit's log-likelihood in its neighbour incidence x: slope * x - curvature * x^2 / 2.
struct IncidenceCurve {
  double slope = 0, curvature = 0;
  /// One more unit of incidence changes e - reserve / e by `compensation`, where e is the endemic
  /// rate.
  double compensation = 0, reserve = 0;
  double per_overlap = 0;  ///< What the unit loses for each step of EdgeOverlaps.
};

/// An edge's score at the strength s is s * (slope - s * curvature / 2) / kSteps, where s is 1 at
/// the migration and lambda last seen in warm-up. Small, so that the table stays in cache.
struct EdgeScore {
  static constexpr double kSteps = 128;
  std::int16_t slope = 0, curvature = 0;

  double at(double strength) const {
    return strength * (slope - strength * curvature / 2) / kSteps;
  }
};

class EdgeSurrogate {
 public:
  explicit EdgeSurrogate(std::size_t units = 0);

  /// Moves the estimate towards the one at the workspace's state, by `weight`.
  void measure(const Workspace& work, double weight);
  /// Frees what only `measure` needs.
  void freeze() { running_ = std::vector<std::array<float, 2>>(); }

  EdgeScore score(int a, int b) const {
    const std::size_t place = 2 * (a * units_ + b);
    return {scores_[place], scores_[place + 1]};
  }
  const EdgeOverlaps& overlaps() const { return overlaps_; }
  double level(int unit) const { return levels_[unit]; }
  double incidence(const Graph& graph, int unit) const;
  /// The strength of edges at the workspace's lambda, per unit of migration.
  double strength(const Workspace& work) const { return lambda_scale(work) / migration_; }
  std::vector<IncidenceCurve> curves(const Workspace& work, Compensation kind) const;
  /// The log-likelihood that the median unit loses if its incidence is one average neighbour off
  /// its best. It depends on nothing that edge moves change.
  double typical_curvature(const Workspace& work) const;
  /// The same if all units were equally receptive, so that it depends on no parameter.
  double reference_curvature(const Workspace& work) const;

  void archive(Archive& archive);

 private:
  /// Weighted products of the common direction (c), the endemic shape (e) and the unit's own
  /// epidemic term (o), and the slopes along the first two where all three are absent.
  struct UnitProducts {
    double cc = 0, ce = 0, co = 0, ee = 0, eo = 0, common_slope = 0, endemic_slope = 0;
    double compensation = 0;

    double curvature() const { return cc + compensation * (2 * ce + compensation * ee); }
    void archive(Archive& archive) {
      archive(cc, ce, co, ee, eo, common_slope, endemic_slope, compensation);
    }
  };

  double lambda_scale(const Workspace& work) const;
  double median_curvature(const std::vector<double>& receptive) const;
  /// Of UnitProducts::cc, over units.
  double mean_information() const;
  void measure_levels(const Workspace& work, std::vector<double> weights);
  void measure_overlaps(const Workspace& work, std::vector<double> weights, double weight);
  /// Stores the slope and curvature of each edge into `unit`, per unit of migration.
  void measure_unit(const Workspace& work, std::size_t unit, std::array<float, 2>* edges);

  std::size_t units_;
  std::vector<std::int16_t> scores_;
  std::vector<std::array<float, 2>> running_;  ///< The scores before rounding, by pair_index.
  EdgeOverlaps overlaps_;
  std::vector<UnitProducts> unit_products_;
  std::vector<double> levels_;
  std::vector<double> typical_own_;  ///< By time, the mean over units.
  double endemic_total_ = 1, epidemic_total_ = 1, migration_ = 1;
};

}  // namespace epiweave::two_component
