#include "graph/perron.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "graph/generators.hpp"
#include "graph/projection.hpp"

namespace epiweave {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

SparseMatrix from_rows(const std::vector<std::vector<double>>& rows) {
  SparseMatrix matrix{static_cast<int>(rows.size()), {}};
  for (int row = 0; row < matrix.size; ++row) {
    for (int column = 0; column < matrix.size; ++column) {
      if (rows[row][column] > 0) matrix.entries.push_back({column, row, rows[row][column]});
    }
  }
  return matrix;
}

SparseMatrix birds() {
  return from_rows({{0, 5, 4}, {0.15, 0, 0}, {0, 0.5, 0}});
}

double lionfish_growth(double juvenile_survival, double adult_survival) {
  return dominant_eigenvalue(from_rows({{0, 0, 35315},
                                        {0.00003, 0.777 * juvenile_survival, 0},
                                        {0, 0.071 * juvenile_survival, 0.949 * adult_survival}}));
}

SparseMatrix spread_on(const Graph& graph, double migration) {
  SparseMatrix matrix{graph.nodes(), {}};
  for (int node = 0; node < graph.nodes(); ++node) {
    matrix.entries.push_back({node, node, 0.5});
    for (const int other : graph.neighbours(node))
      matrix.entries.push_back({node, other, migration});
  }
  return matrix;
}

TEST(Perron, GivesThePublishedGrowthRates) {
  EXPECT_NEAR(dominant_eigenvalue(birds()), 1.0216, 5e-5);
  EXPECT_NEAR(lionfish_growth(1, 1), 1.13, 5e-3);
  // It takes a cut of about 30% in the survival of adults alone to stop the lionfish.
  EXPECT_GT(lionfish_growth(1, 0.67 / 0.949), 1);
  EXPECT_LT(lionfish_growth(1, 0.66 / 0.949), 1);
  EXPECT_LT(lionfish_growth(0.83, 0.83), 1);
}

TEST(Perron, AProjectionTendsToTheStableDistribution) {
  const DominantEigen eigen = dominant_eigen(birds());
  const auto states = project_states(birds(), {3000, 440, 350}, 100);
  EXPECT_THAT(states[1], Pointwise(DoubleNear(1e-9), {3600.0, 450.0, 220.0}));
  const double total = states[100][0] + states[100][1] + states[100][2];
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(states[100][k] / total, eigen.right[k], 1e-10);
}

TEST(Perron, SensitivitiesAreDerivatives) {
  const GrowthDerivatives derivatives(dominant_eigen(birds()));
  for (int place = 0; place < 9; ++place) {
    SparseMatrix nudged = birds();
    nudged.entries.push_back({place / 3, place % 3, 1e-7});
    EXPECT_NEAR(derivatives.sensitivity(place / 3, place % 3),
                (dominant_eigenvalue(nudged) - dominant_eigenvalue(birds())) / 1e-7, 1e-4);
  }
  double total = 0;
  for (const MatrixEntry& entry : birds().entries) total += derivatives.elasticity(entry);
  EXPECT_NEAR(total, 1, 1e-10);
}

TEST(Perron, HandlesCyclesTiesAndDeadEnds) {
  const DominantEigen cycle = dominant_eigen(from_rows({{0, 0, 48}, {0.5, 0, 0}, {0, 1.0 / 3, 0}}));
  EXPECT_NEAR(cycle.value, 2, 1e-12);
  EXPECT_EQ(cycle.period, 3);

  const DominantEigen jordan = dominant_eigen(from_rows({{0.9, 0}, {0.1, 0.9}}));
  EXPECT_FALSE(jordan.simple);
  EXPECT_THAT(jordan.right, testing::ElementsAre(0, 1));
  EXPECT_TRUE(std::isnan(GrowthDerivatives(jordan).sensitivity(0, 0)));

  const DominantEigen retiring = dominant_eigen(from_rows({{2, 0}, {1, 0}}));
  EXPECT_THAT(retiring.right, Pointwise(DoubleNear(1e-12), {2.0 / 3, 1.0 / 3}));
  EXPECT_THAT(retiring.left, testing::ElementsAre(1, 0));

  EXPECT_EQ(dominant_eigen(from_rows({{0, 0}, {1, 0}})).value, 0);
}

TEST(Perron, ConvergesOnALongPathWithAlmostNoGap) {
  const double exact = 0.5 + 0.02 * std::cos(std::numbers::pi / 410);
  EXPECT_NEAR(dominant_eigenvalue(spread_on(grid_graph(409).graph, 0.01)), exact, 1e-12);
}

// A non-negative eigenvector bounds the radius from below, and growth of the powers from above.
TEST(Perron, HoldsOnRandomBadlyScaledMatrices) {
  Random random(3);
  for (int trial = 0; trial < 1000; ++trial) {
    SparseMatrix matrix{1 + static_cast<int>(random.below(12)), {}};
    for (std::size_t k = random.below(3 * matrix.size); k > 0; --k) {
      matrix.entries.push_back({static_cast<int>(random.below(matrix.size)),
                                static_cast<int>(random.below(matrix.size)),
                                trial % 2 == 0 ? 1 : std::exp(random.normal(0, 4))});
    }
    const DominantEigen eigen = dominant_eigen(matrix);
    const std::vector<double> right = matrix.times(eigen.right);
    const std::vector<double> left = matrix.transposed().times(eigen.left);
    ASSERT_GE(std::min(std::ranges::min(eigen.left), std::ranges::min(eigen.right)), 0) << trial;
    ASSERT_GT(std::min(std::ranges::max(eigen.left), std::ranges::max(eigen.right)), 0) << trial;
    for (int k = 0; k < matrix.size; ++k) {
      ASSERT_NEAR(right[k], eigen.value * eigen.right[k], 1e-9 * eigen.value) << trial;
      ASSERT_NEAR(left[k], eigen.value * eigen.left[k], 1e-9 * eigen.value) << trial;
    }
    for (MatrixEntry& entry : matrix.entries) entry.value /= 1.5 * eigen.value + 1e-9;
    const auto powers = project_states(matrix, std::vector<double>(matrix.size, 1), 300);
    ASSERT_LT(std::ranges::max(powers.back()), 1) << trial;
  }
}

TEST(Perron, RanksLinksAsTryingEachWould) {
  Random random(4);
  const Graph graph = barabasi_albert_graph(30, 2, random);
  const double whole = dominant_eigenvalue(spread_on(graph, 0.1));
  std::vector<double> drops;
  for (const Edge& edge : graph.edges()) {
    Graph without = graph;
    without.remove_edge(edge.from, edge.to);
    drops.push_back(whole - dominant_eigenvalue(spread_on(without, 0.1)));
  }
  std::ranges::sort(drops, std::greater{});
  const auto ranked = rank_link_removals(spread_on(graph, 0.1), 5);
  ASSERT_EQ(ranked.size(), 5U);
  for (std::size_t k = 0; k < 5; ++k) EXPECT_NEAR(ranked[k].drop, drops[k], 1e-11);
}

TEST(Perron, RefusesEntriesThatNoSuchMatrixHas) {
  EXPECT_THROW(sparse_matrix(2, {0}, {2}, {1}), InputError);
  EXPECT_THROW(sparse_matrix(2, {0}, {1}, {-1}), InputError);
  EXPECT_THROW(sparse_matrix(2, {0}, {1}, {}), InputError);
}

}  // namespace
}  // namespace epiweave
