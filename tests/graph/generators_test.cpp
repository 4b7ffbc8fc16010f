#include "graph/generators.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "graph/attributes.hpp"
#include "graph/paths.hpp"
#include "graph/statistics.hpp"

namespace epiweave {
namespace {

using testing::ElementsAre;

double gap(PlanePoint a, PlanePoint b) {
  return std::hypot(a.x - b.x, a.y - b.y);
}

TEST(Generators, ErdosRenyiLinksEveryPairEquallyOften) {
  Random random(1);
  std::vector<double> shares(pair_count(5));
  for (int trial = 0; trial < 10000; ++trial) {
    for (const auto pair : erdos_renyi_graph(5, 0.3, random).pair_indices()) shares[pair] += 1e-4;
  }
  EXPECT_THAT(shares, testing::Each(testing::DoubleNear(0.3, 4 * std::sqrt(0.21e-4))));
  EXPECT_EQ(erdos_renyi_graph(9, 1, random).edge_count(), 36U);
  EXPECT_EQ(erdos_renyi_graph(9, 0, random).edge_count(), 0U);
}

// With probabilities that sum to 1, the share of degree k tends to 2m(m + 1) / (k(k + 1)(k + 2)).
TEST(Generators, PreferentialAttachmentHasItsPowerLaw) {
  Random random(2);
  constexpr int kNodes = 50000;
  for (const int m : {1, 3}) {
    const Graph graph = barabasi_albert_graph(kNodes, m, random);
    EXPECT_EQ(graph.edge_count(), pair_count(m + 1) + (kNodes - m - 1) * m);
    const std::vector<int> counts = count_degrees(graph);
    for (int k = m; k < m + 6; ++k) {
      const double expected = kNodes * 2.0 * m * (m + 1) / (k * (k + 1) * (k + 2));
      EXPECT_NEAR(counts[k], expected, 4 * std::sqrt(expected));
    }
  }
}

TEST(Generators, HomophilyLinksLikeTraits) {
  Random random(3);
  // Both traits are equally popular, so only acquaintance tells them apart.
  std::vector<double> traits(10000, 0.0);
  std::fill(traits.begin(), traits.begin() + 5000, 1.0);
  const std::vector<Edge> edges = homophily_graph(traits, 1, random).edges();
  const double unlike = std::ranges::count_if(
      edges, [&](const Edge& edge) { return traits[edge.from] != traits[edge.to]; });
  const double across = 1 / (1 + std::exp(3)), expected = 10000 * across / (across + 0.5);
  EXPECT_NEAR(edges.size(), 10000, 10);
  EXPECT_NEAR(unlike, expected, 4 * std::sqrt(expected));
}

TEST(Generators, NearestNeighboursAreTheNearest) {
  Random random(4);
  const auto [graph, points] = nearest_neighbour_graph(120, 3, random);
  Graph expected(120);
  for (int node = 0; node < 120; ++node) {
    std::vector<std::pair<double, int>> others(120);
    for (int other = 0; other < 120; ++other)
      others[other] = {gap(points[node], points[other]), other};
    std::ranges::sort(others);
    for (int k = 1; k <= 3; ++k) expected.add_edge(node, others[k].second);
  }
  EXPECT_EQ(graph, expected);
}

TEST(Generators, FixedShapesOfFiftyNodes) {
  EXPECT_THAT(count_degrees(grid_graph(50).graph), ElementsAre(0, 0, 4, 22, 24));
  const PlacedGraph ring = ring_graph(50);
  EXPECT_THAT(count_degrees(ring.graph), ElementsAre(0, 0, 50));
  EXPECT_NEAR(gap(ring.points[0], ring.points[1]), 1, 1e-12);
  EXPECT_NEAR(gap(ring.points[0], ring.points[49]), 1, 1e-12);
  EXPECT_NEAR(gap(ring.points[46], ring.points[49]), 1, 1e-12);
  // Eleven hubs carry 36 leaves, and the last three hubs take one more each.
  const Graph alley = starred_alley_graph(50).graph;
  EXPECT_EQ(count_degrees(alley)[1], 39);
  EXPECT_EQ(alley.degree(10), 8);
  // Two grids of 2 by 11, a knot of 6, and 4 by 2 links on each side.
  Random random(5);
  const Graph bowtie = bowtie_graph(50, 5, random).graph;
  EXPECT_EQ(bowtie.edge_count(), 2 * 31 + 15 + 2 * 8U);
  EXPECT_GT(hop_distances(bowtie, 0)[28], 2);
}

TEST(Generators, EverySizeIsConnectedWithDistinctPoints) {
  Random random(6);
  for (int nodes = 3; nodes < 70; ++nodes) {
    for (const auto& [graph, points] : {starred_alley_graph(nodes), ring_graph(nodes),
                                        grid_graph(nodes), bowtie_graph(nodes, 3, random)}) {
      ASSERT_THAT(component_sizes(graph), ElementsAre(nodes));
      ASSERT_EQ(std::ssize(points), nodes);
      for (std::size_t pair = 0; pair < pair_count(nodes); ++pair) {
        ASSERT_GT(gap(points[pair_at(pair).from], points[pair_at(pair).to]), 1e-3);
      }
    }
  }
}

TEST(Generators, LayoutKeepsNeighboursClose) {
  const Graph graph = grid_graph(64).graph;
  const std::vector<PlanePoint> points = force_layout(graph);
  for (const Edge& edge : graph.edges()) EXPECT_LT(gap(points[edge.from], points[edge.to]), 0.25);
  for (const PlanePoint& point : points) EXPECT_LE(gap(point, {0.5, 0.5}), std::sqrt(0.5));
}

TEST(Generators, FieldsHaveTheirCorrelations) {
  Random random(7);
  const CovariateDesign design{.count = 2, .spatial_decay = 0.7, .covariate_decay = 0.4};
  // Pairs of points, 1 apart, with the pairs far from one another. The larger set takes the
  // spectral method. A product of two standard normals has a variance below 2, and a field's waves
  // add at most 1/64 to that of their mean.
  for (const int pairs : {100, 1001}) {
    std::vector<PlanePoint> points;
    for (int k = 0; k < pairs; ++k) points.insert(points.end(), {{50.0 * k, 0}, {50.0 * k, 1}});
    double same = 0, near = 0, crossed = 0;
    constexpr int kTrials = 60;
    const double count = kTrials * pairs;
    for (int trial = 0; trial < kTrials; ++trial) {
      const auto fields = correlated_fields(points, design, random);
      for (int k = 0; k < 2 * pairs; k += 2) {
        same += fields[1][k] * fields[1][k] / count;
        near += fields[0][k] * fields[0][k + 1] / count;
        crossed += fields[0][k] * fields[1][k + 1] / count;
      }
    }
    const double tolerance = 4 * std::sqrt(2 / count + (pairs > 1000 ? 1.0 / 64 / kTrials : 0));
    EXPECT_NEAR(same, 1, tolerance);
    EXPECT_NEAR(near, std::exp(-0.7), tolerance);
    EXPECT_NEAR(crossed, std::exp(-1.1), tolerance);
  }
}

TEST(Generators, TheDistancePowerIsPositiveAndHalvesTheOdds) {
  const std::vector<double> masses = node_masses({-1.2, -0.1, 0.9, 2.9});
  EXPECT_THAT(masses, ElementsAre(1, 2, 3, 5));
  const double power = halving_power(masses, 1.5, 0.8);
  const auto logit = [&](double hops) {
    return -1.5 * std::pow(hops, power) / std::pow(2.75 * 2.75, 0.8);
  };
  EXPECT_GT(power, 0);
  EXPECT_NEAR(logit(2) - logit(1), std::log(0.5), 1e-12);
}

}  // namespace
}  // namespace epiweave
