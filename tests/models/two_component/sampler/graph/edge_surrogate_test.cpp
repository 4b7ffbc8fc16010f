// The surrogate's overlaps: their values, and that they bring its estimate nearer the likelihood.

#include <gtest/gtest.h>

#include <cmath>

#include "models/two_component/fixtures.hpp"
#include "models/two_component/sampler/graph/edge_group.hpp"

namespace epiweave::two_component {
namespace {

class Surrogate : public testing::Test {
 protected:
  static constexpr int kUnits = 40;

  Random random{1};
  Configuration options = options_from(
      "n-edges=100 truth=gamma=1.15,0.25,0.75 truth=lambda=0.35,0.6,0.35 "
      "truth=changepoints=39,49 truth=migration=0.15");
  Simulation simulation = usable_simulation(options, ring_frame(kUnits, 400), random);
  Spec spec{options, from_tree(simulation.data)};
  Workspace work{spec, true_state(spec, simulation), Random(2)};
};

TEST_F(Surrogate, OverlapsAreWeightedProductsBeyondTheLevels) {
  std::vector<double> weights(spec.steps), levels(kUnits);
  for (double& weight : weights) weight = random.uniform(0, 0.001);
  for (double& level : levels) level = random.uniform(0.5, 2);
  EdgeOverlaps overlaps(kUnits);
  overlaps.measure(work, weights, levels, 300, 0.5);
  for (int a = 0; a < kUnits; ++a) {
    for (int b = 0; b < kUnits; ++b) {
      double product = -300 * levels[a] * levels[b];
      for (std::size_t t = 0; t < spec.steps; ++t)
        product += weights[t] * spec.data.count(t, a) * spec.data.count(t, b);
      EXPECT_NEAR(overlaps.sum(std::array{a}, b), a == b ? 0 : product, 0.51);
      EXPECT_NEAR(overlaps.usual(a, b), overlaps.sum(work.state.graph.neighbours(a), b) / 2.0, 0.5);
    }
  }
}

TEST_F(Surrogate, OverlapsExplainHowTwoTradesOfOneUnitInteract) {
  EdgeSurrogate surrogate(kUnits);
  surrogate.measure(work, 1);
  const EdgeProposals proposals(kUnits);
  EdgePhase phase(work, surrogate, proposals, Compensation::kLinear);
  phase.split(work, 1);
  EdgeGroup group(work, phase, phase.members(0));
  double plain_error = 0, error = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    // Trades that keep the incidence, as those of a path do: a for b, and c for d.
    std::vector<int> units = phase.order;
    random.shuffle(units);
    const int unit = units[0], a = units[1], c = units[2];
    std::vector<int> neighbours = group[unit].neighbours;
    random.shuffle(neighbours);
    if (neighbours.size() < 2 || work.state.graph.has_edge(unit, a) ||
        work.state.graph.has_edge(unit, c))
      continue;
    const int b = neighbours[0], d = neighbours[1];
    const double first = group[a].level - group[b].level, second = group[c].level - group[d].level;
    if (std::abs(first) > 0.2 || std::abs(second) > 0.2) continue;

    const auto gain = [&](UnitChange change) { return group.gain(change); };
    const double beyond_loads = gain({unit, {a, c}, {b, d}}) - gain({unit, {a}, {b}}) -
                                gain({unit, {c}, {d}}) +
                                2 * group[unit].half_curvature * first * second;
    const auto relief = [&] {
      return group.overlap_penalty(unit, d) - group.overlap_penalty(unit, c);
    };
    const double alone = relief();
    group.link(unit, a, 1);
    group.link(unit, b, -1);
    error += std::pow(beyond_loads - (relief() - alone), 2);
    plain_error += std::pow(beyond_loads, 2);
    group.link(unit, a, -1);
    group.link(unit, b, 1);
  }
  EXPECT_LT(error, plain_error / 2);
}

}  // namespace
}  // namespace epiweave::two_component
