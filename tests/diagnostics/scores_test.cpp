#include "diagnostics/scores.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace epiweave {
namespace {

TEST(Scores, RankedProbabilityScoreByHand) {
  const std::vector<double> masses{0.2, 0.5, 0.3};
  EXPECT_NEAR(ranked_probability_score({2, 1, masses}, 3), 0.04 + 0.09, 1e-12);
  EXPECT_NEAR(ranked_probability_score({2, 1, masses}, 0), 2 + 0.64 + 0.09, 1e-12);
  EXPECT_NEAR(ranked_probability_score({2, 1, masses}, 7), 0.04 + 0.49 + 3, 1e-12);
  EXPECT_NEAR(ranked_probability_score({20, 10, masses}, 30), 10 * (0.04 + 0.09), 1e-12);
}

TEST(Scores, CoverageOfADiscreteForecastAveragesItsLevel) {
  const std::vector<double> masses{0.9, 0.07, 0.03};
  for (const double level : {0.5, 0.9, 0.95}) {
    double mean = 0;
    for (int k = 0; k < 3; ++k) mean += masses[k] * interval_coverage({0, 1, masses}, k, level);
    EXPECT_NEAR(mean, level, 1e-12);
  }
  EXPECT_EQ(interval_coverage({0, 1, masses}, 9, 0.95), 0);
}

}  // namespace
}  // namespace epiweave
