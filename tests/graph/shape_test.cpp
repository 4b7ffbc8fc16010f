#include <gtest/gtest.h>

#include "graph/generators.hpp"
#include "graph/power_law.hpp"
#include "graph/small_world.hpp"

namespace epiweave {
namespace {

TEST(PowerLaw, RecoversTheExponentOfAnExactTail) {
  std::vector<int> counts{0, 5, 5};
  for (int degree = 3; degree < 400; ++degree) {
    counts.push_back(static_cast<int>(std::lround(1e10 * std::pow(degree, -3.5))));
  }
  const PowerLawFit fit = fit_power_law(counts);
  EXPECT_NEAR(fit.exponent, 3.5, 0.001);
  EXPECT_EQ(fit.least_degree, 3);
  EXPECT_LT(fit.distance, 1e-4);
  // The error of a continuous power law is close to that of a discrete one.
  EXPECT_NEAR(fit.exponent_se * std::sqrt(fit.tail_nodes), 2.5, 0.15);
}

TEST(PowerLaw, IsFavouredForAttachmentAndNotForRandomPairs) {
  Random random(1);
  EXPECT_GT(fit_power_law(count_degrees(barabasi_albert_graph(10000, 2, random))).vuong_z, 2);
  EXPECT_LT(fit_power_law(count_degrees(erdos_renyi_graph(10000, 4e-4, random))).vuong_z, 2);
  EXPECT_TRUE(std::isnan(fit_power_law(count_degrees(ring_graph(100).graph)).exponent));
}

TEST(SmallWorld, ARandomGraphIsLikeItsPeers) {
  Random random(1);
  // About 1,300 triangles are expected, so their number has a relative error of 3%.
  const SmallWorld world =
      compare_with_random(graph_statistics(erdos_renyi_graph(500, 0.04, random)), 5, random);
  EXPECT_NEAR(world.transitivity_ratio, 1, 0.12);
  EXPECT_NEAR(world.path_length_ratio, 1, 0.02);
  const Graph complete = erdos_renyi_graph(9, 1, random);
  EXPECT_DOUBLE_EQ(compare_with_random(graph_statistics(complete), 2, random).sigma, 1);
}

}  // namespace
}  // namespace epiweave
