#include <gmock/gmock.h>

#include <cmath>

#include "models/two_component/model.hpp"
#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

using testing::Contains;
using testing::HasSubstr;

const std::string kShockTruth =
    "fix=lambda=0.2 truth=gamma=2,0,0 truth=national_sd=0.2 truth=regional_sd=0.4 "
    "truth=shock_persistence=0.85 truth=regional_range=0.5 truth=steady_share=0.2 ";

Tree summaries_of(const std::string& settings, const Data& data) {
  const TwoComponentModel model(options_from(kTamePriors + settings), data);
  return model.derive(sample(model, 1, {100, 100, 1}), Random(1));
}

TEST(ShockSummaries, AFitWithoutShocksWarnsOfThemAndOnlyOfThem) {
  const std::string fit = "family=negbin fix=changepoints=none";
  const Problem shared("shocks n-edges=0 " + kShockTruth, 12, 150);
  const Problem spread("n-edges=12 fix=lambda=0.3 truth=migration=0.3", 12, 150);
  EXPECT_THAT(summaries_of(fit, shared.spec.data).at("notes", "edge_warnings").texts,
              Contains(HasSubstr("--shocks")));
  EXPECT_EQ(summaries_of(fit, spread.spec.data).find("notes", "edge_warnings"), nullptr);
}

TEST(ShockSummaries, EdgesLighterThanThePriorAllowsAreWarnedOf) {
  const auto summary = [](const std::string& weight, std::size_t steps) {
    const std::string model = "shocks fix=lambda=0.2 ";
    const Problem problem(model + "n-edges=14 truth=gamma=4,0,0 truth=edge_weight=" + weight, 10,
                          steps);
    return summaries_of(model, problem.spec.data);
  };
  EXPECT_THAT(summary("0.03", 1500).at("notes", "edge_warnings").texts,
              Contains(HasSubstr("edge_weight sits at 0.05")));
  EXPECT_EQ(summary("0.12", 600).find("notes", "edge_warnings"), nullptr);
}

TEST(ShockSummaries, IntervalsFromTheStoredMomentsCoverTheTrueShocks) {
  const Problem problem("shocks graph=none " + kShockTruth, 12, 150);
  const Tree tree = summaries_of("shocks graph=none fix=lambda=0.2", problem.spec.data);
  const State truth = true_state(problem.spec, problem.simulation);
  const auto &mean = tree.at("shocks", "mean").numbers, &sd = tree.at("shocks", "sd").numbers;
  std::vector<double> covered;
  for (std::size_t t = 1, k = 0; t <= 150; ++t) {
    for (const double factor : problem.spec.shock_response(truth.parameters)
                                   .factors(problem.spec.shocks->row(truth, t))) {
      covered.push_back(std::abs(std::log(factor) - mean[k]) < 1.645 * sd[k] ? 1 : 0);
      ++k;
    }
  }
  EXPECT_NEAR(sample_mean(covered), 0.9, 0.06);
  EXPECT_LT(sample_mean(sd), 0.3);
}

TEST(ShockSummaries, APlantedOutbreakIsFoundWithItsPlaceAndTimes) {
  Data data = Problem("graph=none fix=lambda=0.1 truth=gamma=1.5,0,0", 10, 100).spec.data;
  for (std::size_t t = 40; t <= 43; ++t) data.counts[t * 10 + 6] += 60;
  const Tree tree = summaries_of("shocks graph=none fix=lambda=0.1", data);
  EXPECT_EQ(tree.at("outbreaks", "unit").texts.at(0), "u6");
  EXPECT_EQ(tree.at("outbreaks", "first").texts.at(0), "40");
  EXPECT_EQ(tree.at("outbreaks", "last").texts.at(0), "43");
}

TEST(ShockSummaries, HeldOutRowsAreCoveredAndPredictedBetterThanWithoutShocks) {
  const std::string common = "graph=none holdout=60 fix=lambda=0.2 ";
  const Data data = Problem("shocks " + common + kShockTruth, 12, 200).spec.data;
  const Tree with = summaries_of(common + "shocks", data),
             without = summaries_of(common + "family=negbin", data);
  const auto score = [](const Tree& tree, const char* name) {
    return tree.at("holdout", name).numbers[0];
  };
  EXPECT_NEAR(score(with, "coverage_90"), 0.9, 0.05);
  EXPECT_LT(score(with, "log_score"), score(without, "log_score") - 0.05);
}

TEST(ShockSummaries, ForecastsStartFromTheLastShocks) {
  Data data = Problem("shocks graph=none " + kShockTruth, 6, 120).spec.data;
  for (std::size_t t = 113; t <= 120; ++t) data.counts[t * 6] = 40;
  const std::string settings = kTamePriors + "shocks graph=none fix=lambda=0.2 holdout=";
  for (const std::string holdout : {"0", "10"}) {
    const TwoComponentModel model(options_from(settings + holdout), data);
    const Forecast forecast = model.forecast(sample(model, 1, {100, 60, 1}), 30, Random(1));
    std::vector<double> next, late;
    for (const auto& path : forecast.paths) {
      next.push_back(path[0]);
      late.push_back(path[29 * 6]);
    }
    EXPECT_NEAR(sample_mean(next), 35, 10) << holdout;
    EXPECT_LT(sample_mean(late), 0.7 * sample_mean(next)) << holdout;
  }
}

TEST(ShockSummaries, BordersServeForCoordinatesAndWithNeitherANoteSaysSo) {
  Data data = Problem("graph=none", 6, 30).spec.data;
  data.by_unit.clear();
  data.graph = Graph(6);
  EXPECT_THAT(summaries_of("shocks", data).at("notes", "findings").texts,
              Contains(HasSubstr("no regional part")));
  std::vector<double>& border = data.by_pair["border"] = std::vector<double>(36);
  for (std::size_t i = 0; i < 4; ++i) border[i * 7 + 1] = border[i * 7 + 6] = 1;
  EXPECT_THAT(summaries_of("shocks edge-covariates=distance", data).at("notes", "findings").texts,
              Contains(HasSubstr("borders crossed")));
}

TEST(ShockSummaries, WithoutCountsAnEdgesPriorProbabilityIsItsPosteriorOne) {
  const TwoComponentModel model(
      options_from(
          "prior-only edge-covariates=distance fix=edge_density=0.3 fix=edge_coefficient=-2"),
      ring_frame(5, 10));
  const Tree tree = model.derive(sample(model, 1, {10, 2000, 1}), Random(1));
  const std::vector<double>& prior = tree.at("graph", "edge_prior_probability").numbers;
  ASSERT_EQ(prior.size(), 10);
  for (std::size_t k = 0; k < prior.size(); ++k)
    EXPECT_NEAR(tree.at("graph", "edge_probability").numbers[k], prior[k],
                4 * std::sqrt(0.25 / 2000));
}

}  // namespace
}  // namespace epiweave::two_component
