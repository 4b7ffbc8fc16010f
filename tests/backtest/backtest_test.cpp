#include <gtest/gtest.h>

#include <numeric>

#include "backtest/known_data.hpp"
#include "backtest/pairing.hpp"
#include "backtest/scoring.hpp"
#include "base/error.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

Tree counts_tree(std::size_t units, std::vector<double> counts) {
  std::vector<std::string> times, ids;
  while (ids.size() < units) ids.push_back(fmt::format("u{}", ids.size()));
  while (times.size() * units < counts.size()) times.push_back(std::to_string(times.size()));
  Tree tree;
  tree["observed_data"] = {
      {"time", Array::labels("time", times)},
      {"unit", Array::labels("unit", ids)},
      {"counts", Array::matrix("time", "unit", times.size(), units, std::move(counts))}};
  return tree;
}

/// One step, in which every unit has this law.
Forecast steady_forecast(std::size_t units, CountLaw law, Random& random) {
  Forecast forecast{"", {""}, std::vector<std::string>(units), {}};
  for (int path = 0; path < 1000; ++path) {
    forecast.laws.emplace_back(units, law);
    for (double& count : forecast.paths.emplace_back(units))
      count = random.negative_binomial(law.mean, law.overdispersion);
  }
  return forecast;
}

/// Of Poisson counts with the mean 0.7, forecast with `mean`.
BacktestRecord poisson_record(std::size_t units, std::size_t origins, double mean) {
  Random random(1);
  std::vector<double> counts(units * (origins + 10));
  for (double& count : counts) count = random.poisson(0.7);
  const Tree data = counts_tree(units, counts);
  BacktestRecord record{
      data.at("observed_data", "time").texts, data.at("observed_data", "unit").texts, {}, {}};
  for (std::size_t row = 9; record.origins.size() < origins; ++row) {
    record.origins.push_back(
        {.row = row,
         .cells = score_forecast(steady_forecast(units, {mean, 0}, random), CountRows(data), row)});
  }
  return record;
}

TEST(KnownData, EndsAtTheOriginAndHoldsCovariates) {
  Tree data = counts_tree(2, {1, 2, 3, 4, 5, 6, 7, 8});
  data["constant_data"] = {
      {"by_time", Array::matrix("name", "covariate_time", 2, 4, {1, 2, 3, 4, 5, 6, 7, 8})},
      {"by_cell", Array::matrix("other", "covariate_cell", 1, 8, {1, 2, 3, 4, 5, 6, 7, 8})}};
  using Numbers = std::vector<double>;
  const Tree held = data_known_at(data, 1, {.horizon = 1});
  EXPECT_TRUE(held.groups.at("observed_data") == counts_tree(2, {1, 2, 3, 4})["observed_data"]);
  EXPECT_EQ(held.at("constant_data", "by_time").numbers, (Numbers{1, 2, 2, 5, 6, 6}));
  EXPECT_EQ(held.at("constant_data", "by_cell").numbers, (Numbers{1, 2, 3, 4, 3, 4}));
  const Tree known = data_known_at(data, 1, {.horizon = 1, .future_covariates = true});
  EXPECT_EQ(known.at("constant_data", "by_time").numbers, (Numbers{1, 2, 3, 5, 6, 7}));
}

TEST(Baseline, SpreadsTheLastValueByPastChangesOverAsManySteps) {
  const auto ends = [](const std::vector<double>& past, std::size_t steps) {
    const HubQuantiles found = last_value_baseline(past, steps);
    return std::array{found.front(), hub_quantile(found, 0.5), found.back()};
  };
  using Ends = std::array<double, 3>;
  EXPECT_EQ(ends({10, 11, 12, 13}, 1), (Ends{12, 13, 14}));
  EXPECT_EQ(ends({10, 11, 12, 13}, 3), (Ends{10, 13, 16}));
  EXPECT_EQ(ends({10, 11, 12, 13, NAN}, 1), (Ends{11, 13, 15}));
  EXPECT_EQ(ends({9, 2}, 1), (Ends{0, 2, 9}));
  EXPECT_TRUE(std::isnan(ends({9, NAN}, 1)[1]));
}

TEST(Scoring, TheLogScoreOfATotalIsThatOfTheSumEvenWhereNoPathReaches) {
  Random random(2);
  const Tree data = counts_tree(2, {1, 1, 90, 10});
  const auto cells = score_forecast(steady_forecast(2, {3, 0.5}, random), CountRows(data), 0);
  // Two of size 2 and probability 0.6 add up to one of size 4.
  const double mass = 103.0 * 102 * 101 / 6 * std::pow(0.4, 4) * std::pow(0.6, 100);
  EXPECT_NEAR(cells[2].log_score, -std::log(mass), 1e-9);
  EXPECT_EQ(cells[2].pit.share_within(0.9, 1), 1);
}

TEST(Scoring, AMissingCountLeavesItsUnitAndTheTotalUnscored) {
  Random random(3);
  const Tree data = counts_tree(2, {1, 1, NAN, 2});
  const auto cells = score_forecast(steady_forecast(2, {3, 0}, random), CountRows(data), 0);
  const std::vector<GroupScores> groups =
      assess_backtest({{"0", "1"}, {"a", "b"}, {}, {}, 1, 0, {{.cells = cells}}});
  EXPECT_EQ(groups[0].forecasts, 1);
  EXPECT_NEAR(groups[0].means[score::kLogScore], 3 - std::log(4.5), 1e-12);
  EXPECT_EQ(groups.back().forecasts, 0);
}

TEST(Assessment, ARightForecastOfSmallCountsIsCalibratedByThePitAlone) {
  const GroupScores found = assess_backtest(poisson_record(20, 40, 0.7))[0];
  const double error = std::sqrt(0.09 / 800);
  EXPECT_NEAR(found.means[score::kPitCoverage90], 0.9, 4 * error);
  EXPECT_GT(found.means[score::kCoverage90], 0.9 + 4 * error);
  for (const double share : found.pit) EXPECT_NEAR(share, 0.1, 4 * error);
  EXPECT_NEAR(std::reduce(found.pit.begin(), found.pit.end()), 1, 1e-9);
  EXPECT_GT(found.skill.low, 0);
}

TEST(Pairing, MatchesUnitsAndOriginsByNameAndRefusesOtherCounts) {
  const BacktestRecord right = poisson_record(2, 30, 0.7);
  BacktestRecord wrong = poisson_record(2, 30, 3);
  std::swap(wrong.units[0], wrong.units[1]);
  for (OriginForecast& origin : wrong.origins) std::swap(origin.cells[0], origin.cells[1]);
  wrong.origins.erase(wrong.origins.begin());
  const PairedBacktests paired = pair_backtests(right, wrong);
  EXPECT_EQ(paired.origins, 29);
  for (const PairedScore& found : paired.groups[0].scores) EXPECT_GT(found.difference.low, 0);
  ++wrong.origins[3].cells[0].observed;
  EXPECT_THROW(pair_backtests(right, wrong), InputError);
}

TEST(Record, ComesBackFromItsArraysWithAFailedOrigin) {
  BacktestRecord record = poisson_record(2, 3, 0.7);
  record.origins[1] = {.row = 10, .failure = "it broke"};
  Tree tree = counts_tree(2, std::vector<double>(26));
  tree[kBacktestGroup] = record.to_group();
  const BacktestRecord read = BacktestRecord::from_tree(tree);
  EXPECT_TRUE(read.origins[1].cells.empty());
  EXPECT_EQ(read.origins[2].cells[1].baseline, record.origins[2].cells[1].baseline);
  EXPECT_TRUE(read.to_group() == tree[kBacktestGroup]);
}

}  // namespace
}  // namespace epiweave
