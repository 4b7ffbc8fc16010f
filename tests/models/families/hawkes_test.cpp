#include <rapidcheck.h>

#include "mcmc/series.hpp"
#include "models/families/checks.hpp"
#include "models/hawkes/posterior.hpp"

namespace epiweave::hawkes {
namespace {

double naive_rate(const std::vector<double>& times, double now, const ParameterValues& p) {
  double rate = p[0];
  for (const double past : times) {
    if (past < now) rate += p[1] * p[2] * std::exp(-p[2] * (now - past));
  }
  return rate;
}

double naive_log_likelihood(const std::vector<double>& times, double start, double end,
                            const ParameterValues& p) {
  double sum = -p[0] * (end - start);
  for (const double time : times) {
    sum += std::log(naive_rate(times, time, p)) - p[1] * (1 - std::exp(-p[2] * (end - time)));
  }
  return sum;
}

TEST(Hawkes, LikelihoodEqualsTheDoubleSumEvenWithTies) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    Random random(seed);
    std::vector<double> times(1 + random.below(80));
    for (double& time : times)
      time = random.bernoulli(0.3) ? std::round(random.uniform(-2, 9)) : random.uniform(-2, 9);
    const ParameterValues values{std::exp(random.normal(0, 4)), random.uniform(),
                                 std::exp(random.normal(0, 2))};
    const Posterior model({}, data_tree(times, -2, 9));
    const double expected = naive_log_likelihood(times, -2, 9, values);
    RC_ASSERT(std::abs(model.log_likelihood_at(values) - expected) <
              1e-10 * (1 + std::abs(expected)));
    expect_gradient(model, values, 1e-5 + 1e-9 * std::abs(expected));
  }));
}

TEST(Hawkes, WithoutContagionThePosteriorIsGamma) {
  const Posterior model(settings_from<Settings>({{"fix", "reproduction=0"}, {"fix", "decay=1"}}),
                        data_tree({1, 2, 4}, 0, 5));
  EXPECT_TRUE(has_moments(series_of(model, sample_chain(model, {200, 8000}), "background"), 4 / 5.1,
                          2 / 5.1));
}

TEST(Hawkes, BackgroundProbabilitiesFollowTheRowsOfTheFile) {
  const std::vector<double> times{3.1, 1, 3, 3.1};
  const Posterior model(
      settings_from<Settings>({{"fix", "mu=0.5"}, {"fix", "r0=0.6"}, {"fix", "gamma=2"}}),
      data_tree(times, 0, 5));
  const Tree derived = model.derive(sample_chain(model, {0, 5}), Random(1));
  for (std::size_t k = 0; k < times.size(); ++k) {
    EXPECT_NEAR(derived.at("events", "background_probability").numbers[k],
                0.5 / naive_rate(times, times[k], {0.5, 0.6, 2}), 1e-12);
  }
}

TEST(Hawkes, AForecastCountsTheOffspringOfTheLastEvent) {
  // One event has reproduction / (1 - reproduction) descendants.
  const Posterior model(
      settings_from<Settings>({{"fix", "mu=1e-9"}, {"fix", "r0=0.5"}, {"fix", "gamma=100"}}),
      data_tree({5}, 0, 5));
  std::vector<double> counts;
  for (const auto& path : model.forecast(sample_chain(model, {0, 4000}), 2, Random(1)).paths)
    counts.push_back(path[0]);
  EXPECT_TRUE(has_moments(counts, 1, 2));
}

TEST(Hawkes, DatesBecomeDays) {
  const Tree data = read_text(hawkes_family(), "date\n2020-03-01 18:00\n2020-02-28\n",
                              {{"last-time", "2020-03-02"}});
  EXPECT_THAT(data.at("observed_data", "event_time").numbers, testing::ElementsAre(2.75, 0));
  EXPECT_EQ(data.at("constant_data", "window_end").numbers[0], 4);
}

TEST(Hawkes, ABareListOfTimesKeepsItsFirstLine) {
  EXPECT_THAT(read_text(hawkes_family(), "0.5\n1.5\n2\n").at("observed_data", "event_time").numbers,
              testing::ElementsAre(0.5, 1.5, 2));
}

TEST(Hawkes, BadInputNamesTheRowAndTheCause) {
  const ModelFamily& family = hawkes_family();
  EXPECT_THAT(complaint(family, "time\n1\n12\n3\n", {{"last-time", "10"}}),
              names_both("line 3", "outside the window"));
  EXPECT_THAT(complaint(family, "time\n1\n2\n-3\n"), names_both("line 4", "outside the window"));
  EXPECT_THAT(complaint(family, "time,x\n1,1\n,2\n3,1\n"), names_both("line 3", "missing"));
  EXPECT_THAT(complaint(family, "time\n1\nsoon\n2\n"), names_both("line 3", "soon"));
  EXPECT_THAT(complaint(family, "date\n2020-01-01\n2020-02-30\n"),
              names_both("line 3", "not a date"));
}

}  // namespace
}  // namespace epiweave::hawkes
