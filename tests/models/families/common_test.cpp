// What every family must do, and the parts that they share.

#include <sstream>

#include "mcmc/series.hpp"
#include "models/common/places.hpp"
#include "models/families/checks.hpp"

namespace epiweave {
namespace {

struct Variant {
  std::string name;
  const ModelFamily& (*family)();
  Options options;
  std::size_t thin = 2;
};

void PrintTo(const Variant& variant, std::ostream* out) {
  *out << variant.name;
}

class EveryFamily : public testing::TestWithParam<Variant> {
 protected:
  const ModelFamily& family_ = GetParam().family();
  Options options_ = with_defaults(family_, GetParam().options);
  Random random_{7};
};

// If simulator, likelihood and sampler agree, the truth's rank among the draws is uniform. The
// mean and the mean square of the rank show a bias and a wrong width.
TEST_P(EveryFamily, RanksOfTheTruthAreUniform) {
  constexpr int kReplicates = 150;
  constexpr std::size_t kDraws = 30;
  std::map<std::string, std::array<double, 2>> moments;
  for (int replicate = 0; replicate < kReplicates; ++replicate) {
    const Simulation simulation = usable_simulation(family_, options_, random_);
    const auto model = family_.bind(options_, simulation.data);
    const DrawsInMemory draws = sample_chain(*model, {80, kDraws, GetParam().thin}, replicate);
    NamedValues ranks;
    for (const Draw& draw : draws.by_chain[0]) {
      for (const auto& [name, value] : model->scored(draw))
        ranks[name] += value < simulation.truth.at(name) ? 1 : 0;
    }
    for (const auto& [name, rank] : ranks) {
      const double centred = (rank + random_.uniform()) / (kDraws + 1) - 0.5;
      moments[name][0] += centred / kReplicates;
      moments[name][1] += centred * centred / kReplicates;
    }
  }
  ASSERT_TRUE(moments.contains("log_likelihood"));
  for (const auto& [name, moment] : moments) {
    EXPECT_NEAR(moment[0], 0, 4 * std::sqrt(1. / 12 / kReplicates)) << name;
    EXPECT_NEAR(moment[1], 1. / 12, 4 * std::sqrt(1. / 180 / kReplicates)) << name;
  }
}

TEST_P(EveryFamily, ResumesExactlyFromAnyStep) {
  const auto model = family_.bind(options_, usable_simulation(family_, options_, random_).data);
  const auto straight = model->start(Random(1));
  auto resumed = model->start(Random(1));
  for (std::size_t step = 0; step < 50; ++step) {
    straight->step({step, 40});
    resumed->step({step, 40});
    const Bytes saved = to_bytes(*resumed);
    resumed = model->start(Random(2));
    from_bytes(saved, *resumed);
    ASSERT_EQ(straight->draw(), resumed->draw()) << step;
  }
  EXPECT_EQ(straight->draw().values.size(), model->layout().width());
  EXPECT_EQ(straight->tallies()[0].accepted, resumed->tallies()[0].accepted);
}

TEST_P(EveryFamily, ReadsWhatItSimulatesAndDescribesTheFit) {
  const Simulation simulation = usable_simulation(family_, options_, random_);
  std::map<std::string, std::string> texts;
  for (const auto& [suffix, table] : family_.tables(simulation)) {
    std::ostringstream text;
    write_csv(text, table);
    texts[suffix] = text.str();
  }
  const DataFile treatments("treatments.csv", texts["-treatments"]);
  if (options_.given("treated-share")) options_.set("treatments", treatments.path());
  const Tree data = read_text(family_, texts[""], options_);
  EXPECT_TRUE(data.groups.at("observed_data") == simulation.data.groups.at("observed_data"));

  const auto model = family_.bind(options_, data);
  const Tree derived = model->derive(sample_chain(*model, {80, 100}), random_);
  const std::vector<double>& low = derived.at("fitted", "low").numbers;
  EXPECT_THAT(low, testing::Pointwise(testing::Le(), derived.at("fitted", "high").numbers));
  EXPECT_EQ(derived.at("fitted", "time").texts.size(), low.size());
  EXPECT_THAT(derived.at("predictive_checks", "p_value").numbers,
              testing::Each(testing::AllOf(testing::Ge(0), testing::Le(1))));
}

INSTANTIATE_TEST_SUITE_P(
    Models, EveryFamily,
    testing::Values(Variant{"hawkes", hawkes_family, {{"last-time", "3"}}},
                    Variant{"sir", sir_family, {{"times", "15"}}},
                    Variant{"seir",
                            seir_family,
                            {{"times", "10"}, {"family", "negbin"}, {"observe", "onsets"}}},
                    Variant{"sinr", sinr_family, {{"houses", "10"}, {"delay", "gamma"}}, 10},
                    Variant{"gravity",
                            gravity_family,
                            {{"locations", "8"},
                             {"times", "4"},
                             {"form", "linear"},
                             {"covariates", "a"},
                             {"treated-share", "0.3"}}}),
    testing::PrintToStringParamName());

TEST(Priors, EachFamilyIsSampledExactly) {
  struct Known {
    std::string text;
    double mean, sd;
  };
  const double half = std::sqrt(2 / M_PI);
  for (const Known& known :
       {Known{"gamma(3, 2)", 1.5, std::sqrt(0.75)}, Known{"4", 0.25, 0.25},
        Known{"Uniform(-1,3)", 1.5, std::sqrt(0.75)}, Known{"beta:2,2", 0.5, std::sqrt(0.05)},
        Known{"normal(0,1)", half, std::sqrt(1 - half * half)},
        Known{"lognormal(0,0.3)", std::exp(0.045),
              std::exp(0.045) * std::sqrt(std::expm1(0.09))}}) {
    const Options options{{"prior", "mu=" + known.text}, {"prior-only", "true"}};
    const auto model = hawkes_family().bind(options, read_text(hawkes_family(), "time\n1\n2\n"));
    EXPECT_TRUE(has_moments(series_of(*model, sample_chain(*model, {200, 8000}), "background"),
                            known.mean, known.sd))
        << known.text;
    Random random(1);
    std::vector<double> direct(8000);
    const ScalarPrior prior(parse_prior(known.text), Prior::exponential(1), 0, kNoLimit);
    for (double& value : direct) value = prior.draw(random);
    EXPECT_TRUE(has_moments(direct, known.mean, known.sd)) << known.text;
  }
}

TEST(Priors, AHalfCauchyHasItsScaleAsMedian) {
  const Options options{{"prior", "decay=cauchy(0,7)"}, {"prior-only", "true"}};
  const auto model = hawkes_family().bind(options, read_text(hawkes_family(), "time\n1\n2\n"));
  std::vector<double> angles = series_of(*model, sample_chain(*model, {200, 8000}), "decay");
  for (double& angle : angles) angle = std::atan(angle / 7) / (M_PI / 2);
  EXPECT_TRUE(has_moments(angles, 0.5, std::sqrt(1. / 12)));
}

TEST(Priors, MistakesAreNamed) {
  const auto said = [](const std::string& option, const std::string& value) {
    return complaint(hawkes_family(), "time\n1\n2\n", {{option, value}});
  };
  EXPECT_THAT(said("fix", "decay=0"), names_both("--fix", "decay must be above 0"));
  EXPECT_THAT(said("fix", "speed=1"), names_both("speed", "background, reproduction, decay"));
  EXPECT_THAT(said("prior", "decay=gamma(1)"), names_both("decay", "(shape, rate)"));
  EXPECT_THAT(said("prior", "decay=weibull(1,1)"), names_both("weibull", "not one of"));
  EXPECT_THAT(said("prior", "decay=uniform(-2,-1)"), names_both("--prior", "no weight"));
}

TEST(Places, GreatCircleDistancesAreInKilometres) {
  const Places places{{"pole", "equator", "east"}, {0, 20, 21}, {90, 0, 0}, true};
  EXPECT_NEAR(places.distance(0, 1), 10007.6, 0.1);
  EXPECT_NEAR(places.distance(1, 2), 111.195, 0.001);
}

}  // namespace
}  // namespace epiweave
