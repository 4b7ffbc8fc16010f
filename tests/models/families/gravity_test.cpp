#include <rapidcheck.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "models/families/checks.hpp"
#include "models/gravity/posterior.hpp"
#include "models/gravity/simulator.hpp"

namespace epiweave::gravity {
namespace {

Spread random_spread(std::size_t size, std::size_t periods, Random& random) {
  Spread spread{{Places::scattered(size, 3, random)}, std::vector<std::string>(periods)};
  spread.treated.resize(size * periods);
  for (std::size_t k = 0; k < size; ++k) {
    spread.landscape.mass.push_back(1 + random.poisson(1));
    spread.landscape.covariates["a"].push_back(random.normal(5, 2));
    // Each period has an infection, so that even a steep g leaves a source.
    spread.infected.push_back(k < periods ? k : random.below(periods + 1));
    spread.treated[random.below(periods) * size + k] = k % 3 == 0 ? 1 : 0;
  }
  return spread;
}

/// The published formula, period by period.
double naive_spread_likelihood(const Spread& data, const std::string& form,
                               const ParameterValues& p) {
  const auto& [places, mass, covariates, graph] = data.landscape;
  const std::vector<double>& a = covariates.at("a");
  const std::size_t size = places.size();
  double mean = 0, variance = 0, sum = 0;
  for (const double value : a) mean += value / size;
  for (const double value : a) variance += (value - mean) * (value - mean) / (size - 1);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t t = 1; t < data.periods() && t <= data.infected[j]; ++t) {
      double log_escape = 0;
      for (std::size_t i = 0; i < size; ++i) {
        if (data.infected[i] >= t) continue;
        const auto x = static_cast<double>(t - data.infected[i]);
        const double pace = form == "exp_caves" ? (std::ranges::max(mass) + 1) / (mass[j] + 1) : 1;
        const double g = form == "zero"     ? 0
                         : form == "linear" ? x - 1
                                            : std::exp(pace * (x - 1)) - 1;
        const double distance = std::hypot(places.x[i] - places.x[j], places.y[i] - places.y[j]);
        const double logit = p[0] + p[6] * (a[j] - mean) / std::sqrt(variance) -
                             p[1] * distance / std::pow(mass[i] * mass[j], p[2]) - p[3] * g -
                             p[4] * data.treated[(t - 1) * size + j] -
                             p[5] * data.treated[(t - 1) * size + i];
        log_escape += std::log1p(-1 / (1 + std::exp(-logit)));
      }
      sum += t == data.infected[j] ? std::log(-std::expm1(log_escape)) : log_escape;
    }
  }
  return sum;
}

TEST(Gravity, LikelihoodEqualsTheNaiveProductInEveryForm) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    Random random(seed);
    const Spread spread = random_spread(14, 7, random);
    const ParameterValues values{random.bernoulli(0.1) ? -60 : random.uniform(-6, 2),
                                 random.exponential(),
                                 random.exponential(),
                                 random.exponential(3),
                                 random.normal(),
                                 random.normal(),
                                 random.normal()};
    for (const std::string form : {"zero", "linear", "exp", "exp_caves"}) {
      const Posterior model(settings_from<Settings>({{"form", form}}), spread);
      RC_ASSERT(
          std::abs(model.log_likelihood_at(values) / naive_spread_likelihood(spread, form, values) -
                   1) < 1e-9);
      expect_gradient(model, values);
    }
  }));
}

TEST(Gravity, TheSimulatorDrawsEachOutcomeWithItsLikelihood) {
  constexpr int kDraws = 20000;
  Random random(1);
  Spread spread = random_spread(3, 4, random);
  spread.treated = {1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0};
  const Kernel kernel(spread, settings_from<Settings>({{"form", "exp_caves"}}));
  const ParameterValues values{0.3, 0.6, 0.5, 0.2, 0.8, 0.4, 0.3};
  std::map<std::vector<std::size_t>, double> seen;
  for (int draw = 0; draw < kDraws; ++draw)
    seen[simulate_spread(kernel, values, {0, 4, 4}, random)] += 1;
  double total = 0;
  std::vector<double> gradient(values.size());
  for (std::size_t outcome = 0; outcome < 16; ++outcome) {
    const std::vector<std::size_t> infected{0, 1 + outcome / 4, 1 + outcome % 4};
    const double chance = std::exp(Likelihood(kernel, infected).evaluate(values, gradient));
    EXPECT_NEAR(seen[infected], kDraws * chance, 4.5 * std::sqrt(kDraws * chance) + 1);
    total += chance;
  }
  EXPECT_NEAR(total, 1, 1e-9);
}

TEST(Gravity, ThreadsDoNotChangeTheResult) {
  Random random(2);
  const Posterior model(settings_from<Settings>({{"form", "exp_caves"}}),
                        random_spread(300, 6, random));
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 4);
  const auto on = [&](int threads) {
    std::vector<double> result(7);
    tbb::task_arena(threads).execute([&] {
      result.push_back(model.log_likelihood({-4, 1, 1, 1, 1, 1, 1}, result));
    });
    return result;
  };
  EXPECT_EQ(on(1), on(4));
}

TEST(Gravity, PValuesRejectTheZeroFormWhenInfectiousnessWanes) {
  Random random(1);
  const Options truth = with_defaults(gravity_family(), {{"locations", "100"},
                                                         {"times", "12"},
                                                         {"initial", "2"},
                                                         {"form", "exp"},
                                                         {"fix", "intercept=-1.5"},
                                                         {"fix", "alpha=1.5"},
                                                         {"fix", "nu=0.3"},
                                                         {"fix", "eta=2"}});
  const Tree data = usable_simulation(gravity_family(), truth, random).data;
  const auto most_extreme = [&](const std::string& form) {
    const auto model =
        gravity_family().bind(with_defaults(gravity_family(), {{"form", form}}), data);
    const Tree derived = model->derive(sample_chain(*model, {100, 500}), random);
    const auto [low, high] =
        std::ranges::minmax(derived.at("predictive_checks", "p_value").numbers);
    return std::min(low, 1 - high);
  };
  EXPECT_LT(most_extreme("zero"), 0.005);
  EXPECT_GT(most_extreme("exp"), 0.005);
}

TEST(Gravity, FindsFirstInfectionsInCountsAndMeasuresAlongANetwork) {
  const DataFile edges("edges.csv", "from,to\na,b\nb,c\n");
  const Options options = with_defaults(
      gravity_family(), {{"graph", edges.path()}, {"year", "2011"}, {"distance-power", "2"}});
  const Spread spread = Spread::from_tree(read_text(
      gravity_family(),
      "week,a,b,c,d\n2010-W52,1,1,1,1\n2011-W01,0,0,0,0\n2011-W02,2,0,0,0\n2011-W03,1,0,4,0\n",
      options));
  EXPECT_THAT(spread.times, testing::ElementsAre("2011-W02", "2011-W03"));
  EXPECT_THAT(spread.infected, testing::ElementsAre(0, 2, 1, 2));
  const Kernel kernel(spread, settings_from<Settings>(options));
  EXPECT_EQ(kernel.distance(0, 2), 4);
  EXPECT_EQ(kernel.distance(0, 3), kNoLimit);
  expect_gradient(Posterior(settings_from<Settings>(options), spread), {-1, 0.5, 0, 0, 0, 0});
}

TEST(Gravity, BadInputNamesTheRowAndTheCause) {
  const std::string table = "id,x,y,caves,infected\na,0,0,1,2006\nb,1,0,2,2008\nc,2,0,1,\n";
  const auto said = [&](const std::string& row, const Options& options = {}) {
    return complaint(gravity_family(), table + row + "\n", options);
  };
  EXPECT_THAT(said("d,3,0,1,2012", {{"last-time", "2010"}}),
              names_both("line 5", "outside the window"));
  EXPECT_THAT(said("d,3,0,1,2007.5"), names_both("line 5", "2007.5"));
  EXPECT_THAT(said("a,3,0,1,2007"), names_both("line 5", "repeated"));
  EXPECT_THAT(said("d,3,0,0,2007"), names_both("row of d", "not above 0"));
  const DataFile edges("edges.csv", "from,to\na,c\n");
  EXPECT_THAT(said("", {{"graph", edges.path()}}), names_both("to b", "no path"));
  const DataFile treated("treated.csv", "id,time\na,2007\nz,2007\n");
  EXPECT_THAT(said("", {{"treatments", treated.path()}}), names_both("line 3", "z"));
}

}  // namespace
}  // namespace epiweave::gravity
