#include <gmock/gmock.h>

#include <cmath>

#include "base/error.hpp"
#include "models/two_component/fixtures.hpp"
#include "models/two_component/model.hpp"

namespace epiweave::two_component {
namespace {

using testing::Contains;
using testing::HasSubstr;

Data simulated_data(const std::string& settings, std::size_t units, std::size_t steps) {
  Random random(6);
  return from_tree(
      usable_simulation(options_from(settings), ring_frame(units, steps), random).data);
}

Tree fitted(const std::string& settings, const Data& data, std::size_t draws = 300) {
  const TwoComponentModel model(options_from(settings), data);
  return model.derive(sample(model, 1, {200, draws, 1}), Random(1));
}

const std::string kKnown = "graph=ring fix=gamma=1,0,0 fix=lambda=0.4 fix=migration=0.25 ";

TEST(Derived, TheReproductionNumberOfARingAndItsCasesByOrigin) {
  const Tree tree = fitted(kKnown, simulated_data(kKnown, 6, 400), 20);
  EXPECT_NEAR(tree.at("infectivity", "reproduction_mean").numbers[7], 0.4 * (1 + 2 * 0.25), 1e-6);
  const auto total = [&](const char* part) { return sample_mean(tree.at("fitted", part).numbers); };
  EXPECT_NEAR(total("endemic"), 6 * std::exp(1), 1e-9);
  EXPECT_NEAR(total("imported") / total("local"), 2 * 0.25, 1e-9);
  EXPECT_NEAR(total("unit_local") * 6, total("local") * 400, 1e-6);
}

TEST(Derived, WaicOfKnownParametersIsTheDeviance) {
  Random random(6);
  const Simulation simulation = usable_simulation(options_from(kKnown), ring_frame(6, 50), random);
  const Tree tree = fitted(kKnown, from_tree(simulation.data), 5);
  EXPECT_NEAR(tree.at("information", "waic").numbers[0], -2 * simulation.truth.at("log_likelihood"),
              1e-6);
}

TEST(Derived, APoissonFitOfOverdispersedCountsNamesTheOption) {
  const Data data = simulated_data(kKnown + "family=negbin fix=overdispersion=0.4", 6, 150);
  const Tree poisson = fitted("graph=ring fix=changepoints=none", data);
  const Tree negbin = fitted("graph=ring fix=changepoints=none family=negbin", data);
  EXPECT_THAT(poisson.at("notes", "warnings").texts, Contains(HasSubstr("--family negbin")));
  EXPECT_EQ(negbin.find("notes", "warnings"), nullptr);
  EXPECT_LT(negbin.at("information", "waic").numbers[0],
            poisson.at("information", "waic").numbers[0]);
}

TEST(Derived, ANegativeBinomialFitOfPoissonCountsFindsNoOverdispersion) {
  const TwoComponentModel model(options_from("graph=ring family=negbin"),
                                simulated_data(kKnown, 6, 300));
  const ChainDraws overdispersion =
      trace(model, sample(model, 2, {300, 1000, 1}), "overdispersion");
  EXPECT_LT(sample_mean(overdispersion[0]), 0.015);
  EXPECT_GT(ess_mean(overdispersion), 200);
}

TEST(Holdout, RowsThatAreHeldOutNeverReachTheParameters) {
  Data data = simulated_data(kKnown, 4, 60);
  const auto draws = [&] {
    const TwoComponentModel model(options_from("holdout=10 lags=2"), data);
    return sample(model, 1, {20, 20, 1}).by_chain;
  };
  const auto before = draws();
  std::fill(data.counts.end() - 40, data.counts.end(), 100000);
  EXPECT_TRUE(draws() == before);
}

TEST(Holdout, IntervalsOfTheTrueModelCoverAsTheySay) {
  for (const char* level : {"fix=gamma=-1,0,0", "fix=gamma=7,0,0"}) {
    const std::string settings =
        kKnown + "family=negbin fix=overdispersion=0.1 holdout=400 " + level;
    const Tree tree = fitted(settings, simulated_data(settings, 5, 410), 2);
    EXPECT_NEAR(tree.at("holdout", "coverage_50").numbers[0], 0.5, 4 * std::sqrt(0.25 / 2000));
    EXPECT_NEAR(tree.at("holdout", "coverage_95").numbers[0], 0.95, 4 * std::sqrt(0.0475 / 2000));
  }
}

TEST(Forecast, FollowsTheRecursionOfTheMeanAndTheChosenLambda) {
  Data data = ring_frame(1, 4);
  data.counts = {1, 1, 1, 1, 100};
  for (const auto& [rule, lambda] : {std::pair{"average", 0.3}, std::pair{"last", 0.6}}) {
    const TwoComponentModel model(
        options_from(
            std::string("fix=gamma=0,0,0 fix=lambda=0.2,0.6 fix=changepoints=3 future-lambda=") +
            rule),
        data);
    const Forecast forecast = model.forecast(sample(model, 1, {0, 1, 1}), 2, Random(1));
    std::vector<double> second;
    for (const auto& path : forecast.paths) second.push_back(path[1]);
    EXPECT_TRUE(mean_matches(second, 1 + lambda * (1 + lambda * 100)));
    EXPECT_EQ(forecast.times, (std::vector<std::string>{"5", "6"}));
  }
}

TEST(Imputation, AMissingCountIsNotReadAsZero) {
  Data data = simulated_data(kKnown, 4, 30);
  data.counts[0] = data.counts.back() = NAN;
  const TwoComponentModel model(options_from(kKnown), data);
  const DrawsInMemory draws = sample(model, 1, {10, 5000, 1});
  // Nothing follows the last row, so its count has the mean that the row before gives it.
  const double offset = Spec(options_from(kKnown), data).offsets[3];
  const double mean = offset * std::exp(1) +
                      0.4 * (data.count(29, 3) + 0.25 * (data.count(29, 2) + data.count(29, 0)));
  EXPECT_TRUE(mean_matches(trace(model, draws, "imputed", 1), mean));
  EXPECT_GT(sample_mean(trace(model, draws, "imputed", 0)[0]), 2);
}

TEST(Imputation, ALongLastGapFollowsTheModelsMeans) {
  constexpr std::size_t kGap = 12;
  Data data = simulated_data(kKnown, 4, 30);
  std::fill(data.counts.end() - 4 * kGap, data.counts.end(), NAN);
  const TwoComponentModel model(options_from(kKnown), data);
  const DrawsInMemory draws = sample(model, 1, {100, 5000, 1});
  const std::vector<double> offsets = Spec(options_from(kKnown), data).offsets;
  std::vector<double> means(data.counts.end() - 4 * (kGap + 1), data.counts.end() - 4 * kGap);
  for (std::size_t row = 0; row < kGap; ++row) {
    const std::vector<double> last = means;
    for (std::size_t i = 0; i < 4; ++i) {
      means[i] = offsets[i] * std::exp(1) +
                 0.4 * (last[i] + 0.25 * (last[(i + 1) % 4] + last[(i + 3) % 4]));
    }
    EXPECT_TRUE(mean_matches(trace(model, draws, "imputed", 4 * row), means[0])) << row;
  }
}

TEST(TwoStage, TakesTheChangePointsAndTheSeasonFromTheSum) {
  const Data data = simulated_data(
      "graph=ring fix=gamma=2,0.3,0.6 fix=lambda=0.3,0.7,0.3 fix=changepoints=60,80 "
      "fix=migration=0.2",
      12, 200);
  const TwoComponentModel model(options_from("two-stage"), data);
  const DrawsInMemory draws = sample(model, 1, {300, 300, 1});
  const auto changes =
      model.derive(draws, Random(1)).at("infectivity", "changepoint_probability").numbers;
  EXPECT_EQ(changes[59] + changes[79], 2);
  EXPECT_FALSE(model.layout().has("n_changepoints"));
  EXPECT_NEAR(trace(model, draws, "gamma", 2)[0][0], 0.6, 0.06);
  EXPECT_NEAR(sample_mean(trace(model, draws, "gamma", 0)[0]), 2, 0.15);
}

TEST(Spec, ABadSettingNamesItsCause) {
  for (const auto& [settings, cause] : std::vector<std::pair<std::string, std::string>>{
           {"fix=gamma=1,2", "gamma takes 3 values"},
           {"fix=migration=1.5", "migration = 1.5 is above 1"},
           {"fix=changepoints=5,3", "increasing order"},
           {"fix=changepoints=10", "is above 9"},
           {"fix=changepoints=3 fix=lambda=1", "make 2 segments"},
           {"fix=overdispersion=1", "only with --family negbin"},
           {"prior=lambda=normal(0,1)", "is not gamma(a,b)"},
           {"prior=gamma=0,-1", "sd > 0"},
           {"holdout=10", "at most 9 can be held out"},
           {"unit-covariates=age", "column 'age' in --units"},
           {"edge-covariates=border", "needs --borders"},
           {"weights=logistic graph=ring", "take no --graph"}}) {
    const Configuration options = options_from(settings);
    EXPECT_THAT([&] { return Spec(options, ring_frame(3, 10)).units; },
                testing::ThrowsMessage<InputError>(HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace epiweave::two_component
