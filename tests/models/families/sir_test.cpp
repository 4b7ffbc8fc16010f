#include "models/families/checks.hpp"
#include "models/sir/observation.hpp"
#include "models/sir/posterior.hpp"

namespace epiweave::sir {
namespace {

Settings settings_of(const Options& options, bool exposed) {
  Settings settings;
  settings.exposed = exposed;
  return settings_from(options, settings);
}

/// The equations in people, by Euler steps.
std::vector<double> naive_curve(const ParameterValues& p, bool exposed, bool onsets,
                                double row_days, int steps, std::size_t rows) {
  const double dt = row_days / steps;
  double s = p[kPopulation] - p[kInitialInfected], e = 0, i = p[kInitialInfected];
  std::vector<double> curve(rows);
  for (double& cases : curve) {
    for (int step = 0; step < steps; ++step) {
      const double infected = dt * p[kBeta] * s * i / p[kPopulation];
      const double ill = exposed ? dt * p[kOnsetRate] * e : infected;
      s -= infected;
      e += infected - ill;
      i += ill - dt * p[kGamma] * i;
      cases += p[kReporting] * (onsets ? ill : infected);
    }
  }
  return curve;
}

double naive_log_mass(int count, double mean, double overdispersion) {
  double sum = overdispersion > 0 ? -std::log1p(overdispersion * mean) / overdispersion : -mean;
  for (int k = 0; k < count; ++k) {
    sum += std::log(mean * (1 + k * overdispersion) / (1 + mean * overdispersion) / (k + 1));
  }
  return sum;
}

Series short_series() {
  return {{"0", "1", "2", "3", "4", "5"}, {0, 9, std::nan(""), 80, 41, 12}, "cases", 7};
}

TEST(Sir, LikelihoodEqualsANaiveOneAndHasItsGradient) {
  for (const std::string form : {"sir", "infections", "onsets"}) {
    for (const double overdispersion : {0., 0.3}) {
      Options options =
          with_defaults(seir_family(), {{"family", overdispersion > 0 ? "negbin" : "poisson"},
                                        {"observe", form == "sir" ? "infections" : form},
                                        {"prior", "reporting=2,2"}});
      const ParameterValues values{0.5, 0.15, 0.3, 2.5, 900, 0.4, overdispersion};
      const std::vector<double> means =
          naive_curve(values, form != "sir", form == "onsets", 7, 7, 6);
      const Series series = short_series();
      double expected = 0;
      for (const int row : {0, 1, 3, 4, 5}) {
        expected +=
            naive_log_mass(static_cast<int>(series.counts[row]), means[row], overdispersion);
      }
      const Posterior euler(settings_of(options, form != "sir"), series);
      EXPECT_NEAR(euler.log_likelihood_at(values), expected, 1e-8) << form;
      expect_gradient(euler, values);
      options.set("solver", "accurate");
      expect_gradient(Posterior(settings_of(options, form != "sir"), series), values, 1e-4);
    }
  }
}

/// With a compartment for each class of the infectious, by daily steps.
std::vector<double> two_class_curve(const ParameterValues& p, bool removals, std::size_t days) {
  const double share = p[kAsymptomaticShare];
  double s = p[kPopulation] - p[kInitialInfected];
  double ill = (1 - share) * p[kInitialInfected], silent = share * p[kInitialInfected];
  std::vector<double> curve(days);
  for (double& cases : curve) {
    const double infected =
        p[kBeta] * s * (ill + p[kAsymptomaticContact] * silent) / p[kPopulation];
    cases = p[kReporting] * (removals ? p[kGamma] * ill : (1 - share) * infected);
    s -= infected;
    ill += (1 - share) * infected - p[kGamma] * ill;
    silent += share * infected - p[kGamma] * silent;
  }
  return curve;
}

TEST(Sir, AsymptomaticCasesAndRemovalsFollowTheirOwnEquations) {
  const ParameterValues values{0.3, 0.15, 0, 2.5, 900, 0.8, 0, 0.3, 2};
  for (const std::string flow : {"infections", "removals"}) {
    const Settings settings = settings_of(
        {{"asymptomatic", "true"}, {"observe", flow}, {"prior", "reporting=2,2"}}, false);
    const auto curve = expected_counts(values, scheme_of(settings, 1), 50);
    const auto expected = two_class_curve(values, flow == "removals", 50);
    for (std::size_t day = 0; day < 50; ++day) EXPECT_NEAR(curve[day].value(), expected[day], 1e-9);
    expect_gradient(Posterior(settings, short_series()), values);
  }
}

TEST(Sir, NewCompartmentsReduceToTheOldOnes) {
  const ParameterValues values{0.3, 0.15, 0, 2.5, 900, 1, 0};
  const Posterior plain({}, short_series());
  const Posterior two_classes(settings_of({{"asymptomatic", "true"}}, false), short_series());
  EXPECT_DOUBLE_EQ(two_classes.log_likelihood_at({0.3, 0.15, 0, 2.5, 900, 1, 0, 0, 3}),
                   plain.log_likelihood_at(values));

  Settings si;
  si.removed = false;
  const Posterior never_removed(si, short_series());
  Random random(1);
  ParameterValues drawn =
      never_removed.parameters().admissible({0.1, 0.15, 0, 2.5, 900, 1, 0}, random);
  EXPECT_FALSE(never_removed.layout().has("reproduction"));
  expect_gradient(never_removed, drawn);
  const double without = never_removed.log_likelihood_at(drawn);
  drawn[kGamma] = 1e-12;
  EXPECT_NEAR(without, plain.log_likelihood_at(drawn), 1e-6);

  // With a gamma of one per step, everyone is removed in the step after their infection.
  const ParameterValues brief{1.5, 1, 0, 2, 900, 1, 0};
  const auto infections = expected_counts(brief, {}, 20);
  const auto removals = expected_counts(brief, {.count_removals = true}, 21);
  for (std::size_t day = 0; day < 20; ++day) {
    EXPECT_NEAR(removals[day + 1].value(), infections[day].value(), 1e-9);
  }
}

TEST(Sir, WithoutRemovalTheCurveIsLogistic) {
  double infected = 1;
  int day = 0;
  for (const Sensitive& count :
       expected_counts({0.4, 0, 0, 1, 1000, 1, 0}, {.accurate = true}, 40)) {
    infected += count.value();
    ++day;
    EXPECT_NEAR(infected, 1000 / (1 + 999 * std::exp(-0.4 * day)), 1e-3);
  }
}

TEST(Sir, TheAccurateSolverIsTheLimitOfEulerSteps) {
  const ParameterValues values{0.9, 0.125, 0.3, 1, 1e5, 1, 0};
  for (const bool exposed : {false, true}) {
    const auto solved =
        expected_counts(values, {.exposed = exposed, .accurate = true, .row_days = 3}, 15);
    const auto coarse = naive_curve(values, exposed, false, 3, 20000, 15);
    const auto fine = naive_curve(values, exposed, false, 3, 40000, 15);
    for (std::size_t row = 0; row < 15; ++row) {
      EXPECT_NEAR(solved[row].value() / (2 * fine[row] - coarse[row]), 1, 1e-5) << row;
    }
  }
}

TEST(Sir, ALongEulerStepNeverOverdrawsThePopulation) {
  double total = 0;
  for (const Sensitive& count : expected_counts({9, 3, 4, 10, 1000, 1, 0}, {.exposed = true}, 50)) {
    EXPECT_GT(count.value(), 0);
    total += count.value();
  }
  EXPECT_LE(total, 990 + 1e-6);
}

TEST(Sir, TheNegativeBinomialIsSmoothDownToPoisson) {
  for (const double overdispersion : {1e-15, 1e-9, 1e-7, 1e-5, 1e-3, 10.}) {
    EXPECT_NEAR(count_term(30, 22, overdispersion).log_probability - log_factorial(30),
                naive_log_mass(30, 22, overdispersion), 1e-6);
  }
}

TEST(Sir, RecoversTheNotesExampleAndForecastsIt) {
  const Options options = with_defaults(sir_family(), {{"population", "100000"}});
  const ParameterValues truth{0.4, 0.125, 0, 1, 1e5, 1, 0};
  Random random(1);
  const std::vector<double> counts = simulate_counts(truth, {}, 60, random);
  Series series{{}, {counts.begin(), counts.begin() + 30}};
  for (int day = 0; day < 30; ++day) series.times.push_back(std::to_string(day));
  const Posterior model(settings_of(options, false), series);
  const DrawsInMemory draws = sample_chain(model, {500, 2000});
  for (const auto& [name, value] : {std::pair{"beta", 0.4}, std::pair{"gamma", 0.125}}) {
    const Band band = band_of(series_of(model, draws, name));
    EXPECT_TRUE(band.low < value && value < band.high && band.high - band.low < 0.12) << name;
  }
  const Forecast forecast = model.forecast(draws, 30, random);
  EXPECT_EQ(forecast.times.front(), "30");
  const std::vector<Band> bands = bands_of(forecast.paths);
  int covered = 0;
  for (int day = 0; day < 30; ++day)
    covered += bands[day].low <= counts[30 + day] && counts[30 + day] <= bands[day].high;
  EXPECT_GE(covered, 27);
}

TEST(Sir, ReadsAWindowOfWeeksAndSumsUnits) {
  const Series series = Series::from_tree(
      read_text(sir_family(), "year,week,a,b\n2011,1,1,2\n2011,2,3,4\n2011,3,5,6\n",
                {{"first-time", "2011-W02"}}));
  EXPECT_THAT(series.counts, testing::ElementsAre(7, 11));
  EXPECT_EQ(series.row_days, 7);
}

TEST(Sir, BadInputNamesTheRowAndTheCause) {
  EXPECT_THAT(complaint(sir_family(), "time,cases\n0,1\n1,-4\n2,3\n"),
              names_both("line 3", "negative"));
  EXPECT_THAT(complaint(sir_family(), "time,cases\n0,1\n1,400\n2,3\n", {{"population", "10"}}),
              names_both("row 1", "population of 10"));
  EXPECT_THAT(
      complaint(sir_family(), "time,cases\n0,1\n1,4\n", {{"population", "10"}, {"fix", "i0=20"}}),
      names_both("initial_infected", "at most 10"));
}

}  // namespace
}  // namespace epiweave::sir
