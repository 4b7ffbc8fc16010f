#include <gmock/gmock.h>

#include <algorithm>

#include "diagnostics/calibration_ranks.hpp"
#include "diagnostics/calibration_tests.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

std::vector<double> uniform_ranks(std::size_t count, Random& random) {
  std::vector<double> ranks(count);
  for (double& rank : ranks) rank = random.uniform();
  return ranks;
}

TEST(CalibrationTests, AndersonDarlingMeetsItsCriticalValues) {
  // For one value u, the statistic is -1 - log(u (1 - u)).
  const auto p_value = [](double statistic) {
    return anderson_darling_p_value({0.5 - std::sqrt(0.25 - std::exp(-1 - statistic))});
  };
  EXPECT_NEAR(p_value(1.933), 0.10, 1e-4);
  EXPECT_NEAR(p_value(2.492), 0.05, 1e-4);
  EXPECT_NEAR(p_value(3.878), 0.01, 1e-4);
  EXPECT_NEAR(p_value(4.9999) / p_value(5.0001), 1, 0.01);
}

TEST(CalibrationTests, UniformRanksRaiseAlarmsAtTheStatedRate) {
  Random random(1);
  const double trials = 2000;
  const RankBand band = rank_band(200);
  double alarms = 0;
  double escapes = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<double> ranks = uniform_ranks(200, random);
    alarms += uniformity_p_value(ranks) < 0.05 ? 1 : 0;
    std::ranges::sort(ranks);
    bool escaped = false;
    for (std::size_t k = 0; k < band.at.size(); ++k) {
      const auto below = std::ranges::lower_bound(ranks, band.at[k]) - ranks.begin();
      const double share = static_cast<double>(below) / 200;
      escaped = escaped || share < band.low[k] || share > band.high[k];
    }
    escapes += escaped ? 1 : 0;
  }
  const double error = 4 * std::sqrt(0.05 * 0.95 / trials);
  EXPECT_NEAR(alarms / trials, 0.05, error);
  EXPECT_NEAR(escapes / trials, 0.05, error);
}

TEST(CalibrationTests, BandsAndAdjustmentsMatchR) {
  Random random(2);
  const Coverage coverage = rank_coverage(uniform_ranks(1000, random), 0.9);
  EXPECT_DOUBLE_EQ(coverage.low, 0.881);  // qbinom(c(0.025, 0.975), 1000, 0.9)
  EXPECT_DOUBLE_EQ(coverage.high, 0.918);
  EXPECT_THAT(holm_adjusted({0.04, 0.01, 0.03, 0.6}),
              testing::Pointwise(testing::DoubleEq(), {0.09, 0.04, 0.09, 0.6}));
}

TEST(CalibrationRanks, ThinsToHalfTheEffectiveSampleSize) {
  Random random(3);
  ChainDraws chains(2);
  for (std::vector<double>& chain : chains) {
    for (int k = 0; k < 200; ++k) chain.insert(chain.end(), 10, random.normal());
  }
  const QuantityScore score = score_quantity(chains, 100, 0.5);
  EXPECT_NEAR(score.ranked, 200, 60);
  EXPECT_EQ(score.rank, score.ranked);
}

TEST(CalibrationRanks, ScoresEdgesAsByHand) {
  // The probabilities are 1, 0.5, 0.5 and 0.
  const EdgeScore score = score_edges({{{0, 1}, {0, 2}}}, {0, 1}, 4, 0.5);
  EXPECT_DOUBLE_EQ(score.auc, 3.5 / 4);
  EXPECT_DOUBLE_EQ(score.brier, 0.5 / 4);
  EXPECT_THAT(score.pairs, testing::ElementsAre(1, 0, 0, 0, 0, 2, 0, 0, 0, 1));
  EXPECT_THAT(score.present, testing::ElementsAre(0, 0, 0, 0, 0, 1, 0, 0, 0, 1));
}

}  // namespace
}  // namespace epiweave
