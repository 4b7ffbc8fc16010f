#include "graph/statistics.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "graph/generators.hpp"
#include "graph/paths.hpp"
#include "graph/recovery.hpp"
#include "graph/sentinels.hpp"

namespace epiweave {
namespace {

TEST(GraphStatistics, TheFourPersonExample) {
  // People 7, 8, 9 and 18. The second location is the home of three of them.
  const SiteMembers visitors{{0}, {0, 1, 3}, {1}, {1}, {1}, {2}, {2}, {3}, {3}};
  const GraphStatistics statistics = graph_statistics(contact_graph(visitors, 4));
  EXPECT_EQ(statistics.clustering, 0.75);
  EXPECT_THAT(statistics.degree_counts, testing::ElementsAre(1, 0, 3));
  EXPECT_THAT(statistics.components, testing::ElementsAre(3, 1));
  EXPECT_THAT(greedy_cover(visitors, {1, 1, 1, 1}, 0.75),
              testing::ElementsAre(testing::FieldsAre(1, 0.75)));
  EXPECT_THAT(greedy_cover(visitors, {1, 1, 1, 1}, 1),
              testing::ElementsAre(testing::FieldsAre(1, 0.75), testing::FieldsAre(5, 1)));
}

TEST(GraphStatistics, AStarAndARing) {
  Graph star(5);
  for (int leaf = 1; leaf < 5; ++leaf) star.add_edge(0, leaf);
  EXPECT_DOUBLE_EQ(graph_statistics(star).assortativity, -1);
  EXPECT_DOUBLE_EQ(graph_statistics(star).mean_path_length, 1.6);
  const GraphStatistics ring = graph_statistics(ring_graph(131).graph);
  EXPECT_TRUE(std::isnan(ring.assortativity));
  EXPECT_DOUBLE_EQ(ring.mean_path_length, 33);
  EXPECT_EQ(ring.diameter, 65);
}

TEST(GraphStatistics, SampledPathsHaveAnHonestError) {
  Random random(1);
  const Graph graph = erdos_renyi_graph(400, 0.006, random);
  double hops = 0, pairs = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    for (const int distance : hop_distances(graph, node)) {
      hops += std::max(distance, 0);
      pairs += distance > 0 ? 1 : 0;
    }
  }
  EXPECT_DOUBLE_EQ(graph_statistics(graph).mean_path_length, hops / pairs);
  double squares = 0;
  for (int seed = 0; seed < 400; ++seed) {
    const GraphStatistics sampled = graph_statistics(graph, 100, Random(seed));
    squares += std::pow((sampled.mean_path_length - hops / pairs) / sampled.mean_path_length_se, 2);
  }
  EXPECT_NEAR(squares / 400, 1, 4 * std::sqrt(2.0 / 400));
}

TEST(GraphStatistics, SentinelsCoverTheMeanOverGraphs) {
  std::vector<Graph> graphs(2, Graph(4));
  graphs[0].add_edge(2, 0);
  graphs[0].add_edge(2, 1);
  graphs[1].add_edge(2, 3);
  EXPECT_THAT(dominating_nodes(graphs, {1, 1, 1, 1}, 0.5),
              testing::ElementsAre(testing::FieldsAre(2, 0.625)));
  EXPECT_EQ(dominating_nodes(graphs, {100, 1, 1, 1}, 0.5)[0].site, 0);
}

TEST(EdgeRecovery, CountsTiesAsHalf) {
  const std::vector<double> probabilities{1, 0.8, 0.6, 0.6, 0.1, 0, 0};
  const std::vector<std::uint32_t> known{0, 2, 5};
  const EdgeRecovery recovery = score_recovery(probabilities, known);
  EXPECT_DOUBLE_EQ(recovery.auc, (4 + 2.5 + 0.5) / 12);
  EXPECT_DOUBLE_EQ(recovery.average_precision, (1 + 2.0 / 4 + 3.0 / 7) / 3);
  EXPECT_DOUBLE_EQ(recovery.precision, 0.5);
  EXPECT_DOUBLE_EQ(recovery.recall, 2.0 / 3);
  EXPECT_THAT(recovery.reliability[6], testing::FieldsAre(0.6, 0.7, 2, 0.6, 0.5));
  EXPECT_EQ(recovery.reliability[9].pairs, 1U);
  EXPECT_TRUE(std::isnan(score_recovery(probabilities, {}).auc));
}

}  // namespace
}  // namespace epiweave
