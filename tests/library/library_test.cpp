#include <gmock/gmock.h>

#include <cmath>
#include <epiweave/fit.hpp>
#include <thread>

#include "base/text.hpp"
#include "support/scratch_folder.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

class Library : public testing::Test {
 protected:
  Library() {
    data_.counts = {{"b", "Aachen", "c"},
                    {1, 2, 2, 5, 3, 5, 4, NAN, 1, 7, 2, 3, 3, 5, 0, 2, 8, 4},
                    {"2020-W52", "2020-W53", "2021-W01", "2021-W02", "2021-W03", "2021-W04"}};
    data_.units = {{"a", "b", "unused", "c"},
                   {"Aachen", "Bonn", "Ulm", "Celle"},
                   {{"Population", {900, 1200, 1, 500}}}};
    sampling_.chains = 2;
    sampling_.warmup = 30;
    sampling_.draws = 40;
  }

  /// The same data as files, and the same lengths.
  Keywords files(Keywords more = {}) const {
    more.emplace_back(
        "counts", folder_.write("counts.csv",
                                "week,b,Aachen,c\n2020-W52,1,2,2\n2020-W53,5,3,5\n2021-W01,4,NA,1\n"
                                "2021-W02,7,2,3\n2021-W03,3,5,0\n2021-W04,2,8,4\n"));
    more.emplace_back(
        "units", folder_.write(
                     "units.csv",
                     "id,name,population\na,Aachen,900\nb,Bonn,1200\nunused,Ulm,1\nc,Celle,500\n"));
    return lengths(more);
  }
  static Keywords lengths(Keywords more) {
    more.insert(more.begin(), {{"chains", "2"}, {"warmup", "30"}, {"draws", "40"}});
    return more;
  }
  FitResult typed() const { return fit(data_, model_, sampling_, control_); }

  template <class Work>
  static std::string error_of(const Work& work) {
    try {
      work();
    } catch (const Error& error) {
      return error.what();
    }
    return "no error";
  }

  ScratchFolder folder_;
  FitData data_;
  TwoComponentSettings model_;
  SamplingSettings sampling_;
  FitControl control_;
};

TEST_F(Library, MemoryAndFilesGiveTheSameDraws) {
  model_.family = CountFamily::kNegbin;
  model_.unit_effects = true;
  model_.fixed["changepoints"] = {};
  model_.priors["gamma[0]"] = Prior::normal(0.1, 2);
  const Keywords words{{"family", "negbin"},
                       {"unit_effects", "true"},
                       {"fix", "changepoints=none"},
                       {"prior", "gamma[0]=0.1,2"}};
  const FitResult result = typed();
  EXPECT_TRUE(result.finished());
  EXPECT_THAT(result.units(), testing::ElementsAre("a", "b", "c"));
  const FitResult from_files = fit_keywords(files(words));
  EXPECT_EQ(result.csv("draws"), from_files.csv("draws"));
  EXPECT_EQ(result.csv("fitted"), from_files.csv("fitted"));
  EXPECT_EQ(result.csv("draws"), fit_keywords(data_, lengths(words)).csv("draws"));
}

TEST_F(Library, EdgesAndCovariatesInMemoryAreThoseOfFiles) {
  data_.time_covariates["rain"] = {3, 1, 4, 1, 5, 9, 2};
  data_.pair_covariates["flow"] = {0, 2, 7, 2, 0, 1, 7, 1, 0};
  model_.edge_covariates = {"flow"};
  const std::string rain = folder_.write("rain.csv",
                                         "week,rain\n2020-W52,3\n2020-W53,1\n2021-W01,4\n2021-W02,"
                                         "1\n2021-W03,5\n2021-W04,9\n2021-W05,2\n");
  const std::string flow = folder_.write("flow.csv", "from,to,flow\nb,a,2\nb,c,7\na,c,1\n");
  EXPECT_EQ(typed().csv("draws"), fit_keywords(files({{"time-covariates", rain},
                                                      {"pair-covariates", flow},
                                                      {"edge-covariates", "flow"}}))
                                      .csv("draws"));

  data_.time_covariates = data_.pair_covariates = {};
  data_.edges = {{"Celle", "a"}};
  model_ = {};
  EXPECT_THAT(error_of([&] { typed(); }), HasSubstr("kGiven"));
  model_.graph = TwoComponentSettings::Graph::kGiven;
  const std::string expected =
      fit_keywords(files({{"graph", folder_.write("edges.csv", "from,to\na,c\n")}})).csv("draws");
  EXPECT_EQ(typed().csv("draws"), expected);
  EXPECT_EQ(fit_keywords(data_, lengths({})).csv("draws"), expected);
}

TEST_F(Library, OtherModelsTakeCountsInMemory) {
  data_.units = {};
  const Keywords sir{{"model", "sir"}, {"population", "2600"}};
  EXPECT_EQ(fit_keywords(data_, lengths(sir)).csv("draws"), fit_keywords(files(sir)).csv("draws"));
  EXPECT_THAT(error_of([&] { fit_keywords(data_, {{"model", "hawkes"}}); }), HasSubstr("files"));
}

TEST_F(Library, TheSinkGetsEveryDrawOnTheCallingThread) {
  const FitResult result = typed();
  std::vector<std::vector<double>> migration(2);
  double linked = 0;
  control_.threads = 2;
  control_.on_draw = [&, caller = std::this_thread::get_id()](const KeptDraw& draw) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_EQ(draw.index, migration[draw.chain].size());
    migration[draw.chain].push_back(
        draw.values.at(std::ranges::find(draw.names, "migration") - draw.names.begin()));
    for (const auto& [from, to] : draw.edges) {
      const EdgeProbability first = result.edges()[0];
      linked += result.units()[from] == first.from && result.units()[to] == first.to ? 1 : 0;
    }
  };
  EXPECT_TRUE(sample(data_, model_, sampling_, control_));
  EXPECT_EQ(migration, result.draws("migration"));
  EXPECT_NEAR(linked / 80, result.edges()[0].probability, 1e-12);
}

TEST_F(Library, EdgesHaveThePriorProbabilitiesOfTheirTable) {
  const FitResult result = typed();
  const std::vector<double> priors = result.edge_prior_probabilities();
  const std::vector<std::string> lines = split(result.csv("edge_evidence"), '\n');
  ASSERT_EQ(priors.size(), result.edges().size());
  ASSERT_EQ(split(lines[0], ',').at(3), "prior_probability");
  for (std::size_t k = 0; k < priors.size(); ++k) {
    EXPECT_NEAR(priors[k], std::stod(split(lines.at(k + 1), ',').at(3)), 1e-5);
  }
}

TEST_F(Library, AnInterruptedFitIsSavedAndGoesOnToTheSameDraws) {
  std::size_t seen = 0;
  sampling_.draws = 1'000'000;
  control_.on_draw = [&](const KeptDraw&) { ++seen; };
  control_.interrupted = [&] { return seen > 0; };
  const FitResult part = typed();
  ASSERT_FALSE(part.finished());
  EXPECT_EQ(2 * part.draws_per_chain(), seen);
  part.save(folder_ / "run.h5");
  EXPECT_THAT(error_of([&] { part.save(folder_ / "run.h5"); }), HasSubstr("exists"));

  sampling_.draws = part.draws_per_chain() + 20;
  control_ = {};
  const std::string whole = typed().csv("draws");
  control_.out = folder_ / "run.h5";
  control_.resume = true;
  EXPECT_EQ(typed().csv("draws"), whole);
  // From the file alone, and from the same data as files.
  const Keywords length{{"draws", std::to_string(*sampling_.draws)}};
  EXPECT_EQ(fit_keywords(length, control_).csv("draws"), whole);
  EXPECT_EQ(fit_keywords(files(length), control_).csv("draws"), whole);
  FitResult(control_.out).save(folder_ / "copy.h5");
  EXPECT_EQ(FitResult(folder_ / "copy.h5").csv("draws"), whole);
  model_.trend = true;
  EXPECT_THAT(error_of([&] { typed(); }), HasSubstr("--trend was not set and is now set"));
}

TEST_F(Library, ACallbacksExceptionEndsTheFitAndTheNextFitRuns) {
  struct Cancelled {};
  int asked = 0;
  sampling_.draws = 1'000'000;
  control_.interrupted = [&] { return ++asked == 3 ? throw Cancelled() : false; };
  EXPECT_THROW(typed(), Cancelled);
  sampling_.draws = 5;
  EXPECT_TRUE(typed().finished());
}

TEST_F(Library, AResultInMemoryForecastsAndReports) {
  const FitResult result = typed();
  const std::vector<ForecastQuantile> rows = result.forecast(2);
  ASSERT_EQ(rows.size(), 4 * 2 * 23);
  EXPECT_EQ(rows.back().location, "total");
  EXPECT_EQ(rows.back().time, "2021-W06");
  EXPECT_GT(rows.back().value, rows[rows.size() - 23].value);
  EXPECT_THAT(result.report("A & B"),
              testing::AllOf(HasSubstr("A &amp; B"), HasSubstr("Forecast")));
  EXPECT_THAT(error_of([&] { result.csv("nothing"); }), HasSubstr("draws, estimates"));
  EXPECT_TRUE(std::filesystem::is_empty(folder_ / ""));
}

TEST_F(Library, BadSettingsNameTheirOption) {
  model_.lags = 0;
  EXPECT_EQ(error_of([&] { model_.validate(); }),
            "--lags: '0' is not a whole number from 1 to 366");
  model_ = {};
  model_.period = NAN;
  EXPECT_THAT(error_of([&] { model_.validate(); }), HasSubstr("--period"));
  sampling_.target_ess = 100;
  EXPECT_THAT(error_of([&] { sampling_.validate(); }), HasSubstr("--draws"));
  const std::string config = folder_.write("bad.ini", "trend\nholdout = 9\n");
  EXPECT_THAT(error_of([&] {
                fit_keywords(data_, {{"config", config}});
              }),
              HasSubstr("bad.ini, line 2: --holdout: the counts have 6 rows"));
  EXPECT_THAT(error_of([&] { fit_keywords(data_, {{"last_time", "3"}}); }), HasSubstr("in memory"));
}

TEST_F(Library, BadDataNameThePlace) {
  const auto error_if = [&](const std::function<void(FitData&)>& spoil) {
    FitData data = data_;
    spoil(data);
    return error_of([&] { fit(data, model_, sampling_); });
  };
  EXPECT_THAT(error_if([](FitData& d) { d.counts.values[4] = 2.5; }),
              HasSubstr("time 2020-W53, unit 'Aachen': 2.5"));
  EXPECT_THAT(error_if([](FitData& d) { d.counts.values.pop_back(); }), HasSubstr("whole rows"));
  EXPECT_THAT(error_if([](FitData& d) { d.counts.times[5] = "2021-W06"; }),
              HasSubstr("should be 2021-W04"));
  EXPECT_THAT(error_if([](FitData& d) { d.counts.units[2] = "a"; }), HasSubstr("'a' is repeated"));
  EXPECT_THAT(error_if([](FitData& d) { d.counts.units[2] = "Kiel"; }), HasSubstr("Kiel"));
  EXPECT_THAT(error_if([](FitData& d) { d.units.columns["Population"][1] = 0; }),
              HasSubstr("population is 0 for 'b'"));
  EXPECT_THAT(error_if([](FitData& d) { d.time_covariates["rain"] = {1}; }), HasSubstr("needs 6"));
}

}  // namespace
}  // namespace epiweave
