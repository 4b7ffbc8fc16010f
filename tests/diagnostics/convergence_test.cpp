#include "diagnostics/convergence.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "base/text.hpp"
#include "diagnostics/autocovariance.hpp"
#include "diagnostics/estimate.hpp"
#include "diagnostics/intervals.hpp"
#include "mcmc/random.hpp"
#include "support/monte_carlo.hpp"

namespace epiweave {
namespace {

ChainDraws autoregressive_chains(std::size_t chains, std::size_t draws, double phi) {
  Random random(7);
  ChainDraws result(chains, std::vector<double>(draws));
  for (auto& chain : result) {
    double value = 0;
    for (double& draw : chain) draw = value = phi * value + random.normal();
  }
  return result;
}

TEST(Convergence, MatchesPosteriorAndCodaInR) {
  std::ifstream file(EPIWEAVE_SOURCE_DIR "/tests/data/diagnostics-reference.txt");
  int cases = 0;
  for (std::string line; std::getline(file >> std::ws, line); ++cases) {
    const std::vector<std::string> fields = split(line, ' ');
    ChainDraws chains(std::stoul(fields[1]), std::vector<double>(std::stoul(fields[2])));
    for (auto& chain : chains) {
      for (double& draw : chain) file >> draw;
    }
    const Estimate found = estimate(chains);
    const std::vector<std::pair<std::string, double>> figures = {
        {"rhat", rhat(chains)},         {"ess_bulk", ess_bulk(chains)},
        {"ess_tail", found.ess_tail},   {"ess_mean", ess_mean(chains)},
        {"mcse_mean", found.mcse_mean}, {"ess_classic", found.ess_classic},
        {"mean", found.mean},           {"sd", found.sd},
        {"median", found.median},       {"quantile", sorted_quantile(pooled_sorted(chains), 0.1)},
        {"hpd_low", found.hpd_low},     {"hpd_high", found.hpd_high}};
    for (std::size_t k = 0; k < figures.size(); ++k) {
      SCOPED_TRACE(fields[0] + " " + figures[k].first);
      if (const auto expected = parse_real(fields.at(k + 3))) {
        EXPECT_NEAR(figures[k].second, *expected, 1e-6);
      } else {
        EXPECT_TRUE(std::isnan(figures[k].second)) << figures[k].second;
      }
    }
    if (!std::isnan(rhat(chains))) {
      EXPECT_EQ(found.mixing.rhat, rhat(chains));
      EXPECT_EQ(found.mixing.ess_bulk, ess_bulk(chains));
    }
  }
  EXPECT_EQ(cases, 19);
}

TEST(Convergence, FindsTheKnownEssOfALongAutoregression) {
  const ChainDraws chains = autoregressive_chains(4, 50000, 0.8);
  const double expected = 200000 * (1 - 0.8) / (1 + 0.8);
  EXPECT_NEAR(ess_bulk(chains) / expected, 1, 0.1);
  EXPECT_NEAR(ess_classic(chains) / expected, 1, 0.1);
}

TEST(Convergence, AutocovarianceEqualsTheDirectSumAtEveryLength) {
  for (std::size_t length = 1; length <= 70; ++length) {
    const ChainDraws series = autoregressive_chains(1, length, 0.5);
    const double mean = sample_mean(series[0]);
    const std::vector<double> found = mean_autocovariance(series);
    for (std::size_t lag = 0; lag < length; ++lag) {
      double sum = 0;
      for (std::size_t k = lag; k < length; ++k) {
        sum += (series[0][k] - mean) * (series[0][k - lag] - mean);
      }
      ASSERT_NEAR(found[lag], sum / static_cast<double>(length), 1e-12);
    }
  }
}

TEST(Goal, NeedsBothEssAndRhat) {
  ChainDraws chains = autoregressive_chains(4, 500, 0);
  EXPECT_TRUE(meets_goal(chains, {}));
  EXPECT_FALSE(meets_goal(chains, {.ess = 5000}));
  for (double& draw : chains[0]) draw += 1;
  EXPECT_FALSE(meets_goal(chains, {.ess = 1}));
  EXPECT_TRUE(meets_goal(chains, {.ess = 1, .rhat = 2}));
}

TEST(Goal, ChainsThatAgreeOnAConstantPass) {
  const Mixing found = mixing(ChainDraws(4, std::vector<double>(50, 0.1)));
  EXPECT_TRUE(found.meets({}));
  EXPECT_TRUE(std::isnan(found.rhat));
}

TEST(Goal, ChainsStuckAtDifferentValuesNeverPass) {
  const Mixing found = mixing({std::vector<double>(50, 1), std::vector<double>(50, 2)});
  EXPECT_TRUE(found.stuck);
  EXPECT_FALSE(found.meets({.ess = 0, .rhat = INFINITY}));
}

TEST(Goal, AnEvenSplitOfTwoValuesIsJudgedByItsBulk) {
  Random random(3);
  ChainDraws chains(4, std::vector<double>(500));
  for (auto& chain : chains) {
    std::fill_n(chain.begin(), 250, 1);
    random.shuffle(chain);
  }
  EXPECT_TRUE(std::isnan(rhat(chains)));
  EXPECT_TRUE(meets_goal(chains, {}));
}

TEST(Goal, ShortEmptyOrNonFiniteDrawsNeverPass) {
  const Goal lax{.ess = 0, .rhat = INFINITY};
  EXPECT_FALSE(meets_goal({}, lax));
  EXPECT_FALSE(meets_goal({{}, {}}, lax));
  EXPECT_FALSE(meets_goal({{1, 1}, {1, 1}}, lax));
  EXPECT_FALSE(meets_goal(ChainDraws(2, std::vector<double>(50, -INFINITY)), lax));
  ChainDraws chains = autoregressive_chains(2, 50, 0);
  chains[1][7] = NAN;
  EXPECT_FALSE(meets_goal(chains, lax));
  EXPECT_TRUE(std::isnan(estimate(chains).mean));
  EXPECT_TRUE(std::isnan(estimate({{}, {}}).median));
}

TEST(MeanMatches, RefusesAWrongMeanAndAChainThatHardlyMoves) {
  EXPECT_TRUE(mean_matches(autoregressive_chains(2, 2000, 0.5), 0));
  EXPECT_FALSE(mean_matches(autoregressive_chains(2, 2000, 0.5), 0.3));
  EXPECT_FALSE(mean_matches(autoregressive_chains(2, 200, 0.999), 0));
  EXPECT_TRUE(mean_matches(std::vector<double>(20, 0.1), 0.1));
  EXPECT_FALSE(mean_matches(std::vector<double>(20, 0.1), 0.2));
}

}  // namespace
}  // namespace epiweave
