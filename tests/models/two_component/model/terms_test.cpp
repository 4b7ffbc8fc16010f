// The history, the calendar and given weights, against values worked out by other means.

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "diagnostics/intervals.hpp"
#include "input/counts.hpp"
#include "mcmc/hamiltonian.hpp"
#include "models/two_component/model.hpp"
#include "models/two_component/model/process.hpp"
#include "models/two_component/posterior/mixture_scores.hpp"
#include "models/two_component/problems.hpp"
#include "models/two_component/sampler/continuous/smooth_target.hpp"

namespace epiweave::two_component {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::IsEmpty;

/// The times at which a column of the calendar has `value`.
std::vector<std::string> marked(const std::vector<std::string>& start, std::size_t rows,
                                const std::string& label, double value = 1) {
  Data data;
  data.times = start;
  data.holidays = {"2021-12-24", "2021-12-25", "2022-01-03"};
  const CalendarTerms terms = calendar_terms(data, options_from("calendar-effects"), 52, rows);
  std::vector<std::string> times = times_after(start, rows), found;
  times.insert(times.begin(), start[1]);
  for (const Design& design : {terms.days, terms.weeks}) {
    const std::size_t k = std::ranges::find(design.labels, label) - design.labels.begin();
    for (std::size_t t = 0; k < design.labels.size() && t < rows; ++t) {
      if (design.columns[k][t] == value) found.push_back(times[t]);
    }
  }
  return found;
}

TEST(Calendar, PlacesWeeksDaysAndMonthsPastTheData) {
  const std::vector<std::string> weeks{"2019-W01", "2019-W02"}, days{"2021-12-20", "2021-12-21"};
  // Easter was on 21, 12, 4 and 17 April.
  EXPECT_THAT(marked(weeks, 200, "easter 0"),
              ElementsAre("2019-W16", "2020-W15", "2021-W13", "2022-W15"));
  EXPECT_THAT(marked({"2008-W01", "2008-W02"}, 50, "easter 1"), ElementsAre("2008-W13"));
  EXPECT_THAT(marked(weeks, 110, "year end"),
              ElementsAre("2019-W52", "2020-W01", "2020-W52", "2020-W53", "2021-W01"));
  EXPECT_THAT(marked(weeks, 110, "christmas", 0.8), ElementsAre("2019-W52"));
  EXPECT_THAT(marked(weeks, 110, "after christmas", 0.6), ElementsAre("2020-W02"));
  EXPECT_THAT(marked(weeks, 200, "holiday", 2), ElementsAre("2021-W51"));
  EXPECT_THAT(marked(weeks, 200, "after holiday"), ElementsAre("2022-W02"));
  EXPECT_THAT(marked(weeks, 200, "monday"), IsEmpty());
  EXPECT_THAT(marked(days, 14, "monday"), ElementsAre("2021-12-27", "2022-01-03"));
  EXPECT_THAT(marked(days, 14, "monday", -1), ElementsAre("2021-12-26", "2022-01-02"));
  EXPECT_THAT(marked({"2020-11", "2020-12"}, 20, "month 2"), ElementsAre("2021-02", "2022-02"));
  EXPECT_THAT(marked({"2020-11", "2020-12"}, 20, "holiday", 2), ElementsAre("2021-12"));
}

TEST(GivenTerms, MakeAMeanWorkedByHand) {
  Data data = ring_frame(3, 2);
  data.counts = {10, 0, 0, 20, 4, 0, 0, 0, 0};
  data.by_pair[kLinkWeight] = {9, 1, 3, 0, 0, 2, 0, 0, 0};
  data.offsets["people"] = {9, 9, 9, 1, 1, 1, 1, 3, 5};
  data.by_cell["open"] = {0, 0, 0, 0, 0, 0, 0, 1, 0};
  data.holidays = {"2"};
  const std::string fixed =
      " graph=file harmonics=0 serial-interval=3,1 epidemic-covariates=open fix=gamma=0 "
      "fix=lambda=0.5 "
      "fix=migration=0.2 fix=cell_coefficient=0 fix=epidemic_coefficient=1 "
      "fix=calendar_coefficient=-2,9";
  // The lagged counts are 17.5, 3 and 0. The weight from unit 0 to 1 is 1 over a mean of 2 or, as a
  // share, 1/4 over a mean of 2/3.
  for (const auto& [kind, weight] : {std::pair{"weights=given", 0.5}, {"weights=shares", 0.375}}) {
    const Spec spec(options_from(kind + fixed), data);
    Random random(1);
    const State state = dispersed_state(spec, random);
    const std::vector<MeanParts> means = Process(spec, spec.terms, state).means(data.counts, 2);
    EXPECT_NEAR(means[1].total(),
                std::exp(-2) * (1.5 + 0.5 * std::exp(1) * (3 + 0.2 * weight * 17.5)), 1e-12);
    EXPECT_EQ(means[0].imported, 0);
  }
}

TEST(History, TermsWorkedByHand) {
  Data data = ring_frame(2, 1);
  data.by_unit["population"] = {1, 3};
  data.counts = {4, 0, 2, 6};
  const Spec spec(options_from("history graph=ring"), data);
  const HistoryTable& table = *spec.history;
  const auto term = [&](const char* label) {
    return table.end.terms(0)[std::ranges::find(table.labels, label) - table.labels.begin() + 1];
  };
  const double lasting = (6.0 + 2) / (12 + 2 * 4);
  const double share = (2 + 0.985 * 4 + 4) / (8 + 0.985 * 4 + 4 / lasting);
  EXPECT_THAT(term("share"), DoubleEq(std::log(lasting * 4)));
  EXPECT_NEAR(term("own_1"), std::log((4 + 1) / (share * 10 + 1)), 1e-12);
  EXPECT_NEAR(term("national_0"), std::log(9 / (11 / 1.5)), 1e-12);
  EXPECT_NEAR(table.end.terms(0)[0], std::log(share * 11 / 1.5 / 0.5), 1e-12);
}

TEST(History, TheTableAgreesWithTheSimulationThatRanThroughIt) {
  const Problem problem(kHistory + "kernels=plain", 7, 37);
  ASSERT_TRUE(
      std::ranges::any_of(problem.spec.data.counts, [](double z) { return std::isnan(z); }));
  EXPECT_NEAR(Likelihood(problem.spec, true_state(problem.spec, problem.simulation)).total(),
              problem.simulation.truth.at("log_likelihood"), 1e-8);
}

TEST(History, NoCountInformsTheFitOrItsOwnRowOnceHeldOut) {
  const Problem problem(kHistory + "holdout=5", 7, 37);
  Data changed = problem.spec.data;
  for (std::size_t i = 0; i < 7; ++i) changed.counts[35 * 7 + i] = i == 0 ? NAN : 5000;
  const TwoComponentModel first(problem.options, problem.spec.data),
      second(problem.options, changed);
  EXPECT_EQ(sample(first, 1, {20, 5, 1}).by_chain, sample(second, 1, {20, 5, 1}).by_chain);
  const State state = true_state(problem.spec, problem.simulation);
  const TimeTerms terms = problem.spec.time_terms(37);
  const auto mean = [&](const Spec& spec, std::size_t time) {
    return Process(spec, terms, state).means(spec.data.counts, time)[3].total();
  };
  EXPECT_EQ(mean(first.spec(), 35), mean(second.spec(), 35));
  EXPECT_NE(mean(first.spec(), 36), mean(second.spec(), 36));
}

TEST(History, APathPastTheDataHasTheMeansThatItsCountsWouldGiveAsData) {
  const Problem problem(kHistory + "holdout=5 kernels=plain", 7, 37);
  Data early = problem.spec.data;
  early.times.resize(33);
  early.counts.resize(33 * 7);
  const Spec cut(options_from(kTamePriors + kHistory + "kernels=plain"), early);
  const State state = true_state(problem.spec, problem.simulation);
  const TimeTerms terms = problem.spec.time_terms(37);
  Process running(cut, terms, state), tabled(problem.spec, terms, state);
  running.means(std::vector<double>(38 * 7, 50), 37);  // An earlier path leaves nothing behind.
  for (std::size_t t = 33; t <= 37; ++t) {
    const MeanParts found = running.means(problem.spec.data.counts, t)[2];
    const MeanParts expected = tabled.means(problem.spec.data.counts, t)[2];
    EXPECT_NEAR(found.total(), expected.total(), 1e-9);
    EXPECT_NEAR(found.overdispersion, expected.overdispersion, 1e-9);
  }
}

TEST(History, ForecastsShareATimeEffectAndStayBelowTheCeiling) {
  Data data = ring_frame(20, 10);
  data.by_unit.clear();
  std::ranges::fill(data.counts, 400);
  const auto forecast = [&](const std::string& more, std::size_t horizon) {
    const TwoComponentModel model(
        options_from("history graph=none harmonics=0 prior=history_coefficient=0,1e-6 " + more),
        data);
    return model.forecast(sample(model, 1, {30, 1, 1}), horizon, Random(1));
  };
  std::vector<double> log_totals;
  for (const std::vector<double>& path : forecast("fix=gamma=0 fix=time_sd=0.3", 1).paths)
    log_totals.push_back(std::log(std::reduce(path.begin(), path.end())));
  // The ten fitted effects are near 0, and have pulled the recent variance down.
  const double sd = 0.3 * std::sqrt(0.25 + 0.75 * std::pow(0.97, 10));
  EXPECT_NEAR(std::sqrt(sample_variance(log_totals)), sd, 4 * sd / std::sqrt(2 * 2000));
  for (const std::vector<double>& path : forecast("fix=gamma=3 fix=time_sd=1e-6", 6).paths)
    ASSERT_NEAR(path.back(), 401000, 5000);
}

TEST(History, TheInformationOfTheMeanIsItsCurvatureForPoissonCounts) {
  const Problem problem(
      "history graph=ring covariates trend unit-covariates=income holidays calendar-effects "
      "prior=gamma[0]=0,0.1 missing-share=0.1 kernels=plain",
      7, 37);
  Workspace work(problem.spec, true_state(problem.spec, problem.simulation), problem.random);
  SmoothTarget target(problem.spec);
  const std::vector<double> x = target.enter(work);
  ArrowMatrix found = target.information(work, x), expected = target.empty_matrix();
  target.add_effect_precisions(found);
  differentiate(
      x, [&](auto at, auto slopes) { return target.log_density(work, at, slopes); }, expected);
  for (std::size_t k = 0; k < found.entries.size(); ++k)
    ASSERT_NEAR(found.entries[k], expected.entries[k], 1e-3 * (1 + std::abs(expected.entries[k])))
        << k;
}

TEST(TimeEffectQuadrature, AgreesWithAFineMixtureInBodyAndTail) {
  State state;
  state.parameters.values[kTimeSd] = {0.25};
  const TimeEffectQuadrature quadrature({state});
  Random random(1);
  for (const double mean : {3.0, 3000.0}) {
    const std::vector<Prediction> one{{mean, 0.01}};
    constexpr int kDraws = 20000;
    std::vector<double> masses, errors;
    for (int k = 0; k < kDraws; ++k) {
      // The masses of a count 4 sds up, by importance sampling there.
      const double deviate = random.normal(3, 1);
      masses.push_back(
          std::exp(4.5 - 3 * deviate +
                   cell_log_mass(std::round(mean * 2.7), mean * std::exp(0.25 * deviate), 0.01)));
      const auto draw = [&] {
        return random.negative_binomial(mean * std::exp(random.normal(0, 0.25)), 0.01);
      };
      const double count = draw();
      errors.push_back(std::abs(count - mean) - std::abs(count - draw()) / 2);
    }
    const auto error = [](const auto& values) {
      return 4 * std::sqrt(sample_variance(values) / kDraws);
    };
    EXPECT_NEAR(std::exp(-quadrature.score(one, std::round(mean * 2.7))[0]), sample_mean(masses),
                error(masses));
    EXPECT_NEAR(quadrature.score(one, mean)[1], sample_mean(errors), error(errors));
  }
}

}  // namespace
}  // namespace epiweave::two_component
