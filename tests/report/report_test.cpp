#include "report/report.hpp"

#include <gmock/gmock.h>

#include <numbers>
#include <numeric>

#include "base/error.hpp"
#include "report/atlas.hpp"
#include "report/plot.hpp"
#include "report/unit_figures.hpp"
#include "support/example_summary.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string page_of(FitSummary& summary, const ChainDraws& chains,
                    const std::optional<QuantileForecast>& forecast = {}) {
  return fit_report(
      "A <b>title", rejudge(summary), [&](std::size_t) { return chains; }, forecast);
}

std::vector<std::string> numbered_labels(std::size_t count) {
  std::vector<std::string> labels(count);
  for (std::size_t k = 0; k < count; ++k) labels[k] = std::to_string(k + 1);
  return labels;
}

/// The groups that run through time, with every value from `value`.
Tree series_groups(std::size_t times, const std::function<double()>& value) {
  Tree tree;
  const auto fill = [&](const char* group, std::initializer_list<const char*> names) {
    tree[group]["time"] = Array::labels("time", numbered_labels(times));
    for (const char* name : names) {
      std::vector<double> values(times);
      std::ranges::generate(values, value);
      tree[group][name] = Array::reals("time", values);
    }
  };
  fill("fitted", {"observed", "mean", "low", "high", "endemic", "local", "imported"});
  fill("infectivity", {"lambda_mean", "lambda_low", "lambda_high", "changepoint_probability",
                       "reproduction_mean", "reproduction_low", "reproduction_high"});
  return tree;
}

/// Counts and shocks of round districts in rows of 20, each with this many corners.
void add_districts(Tree& tree, std::size_t units, std::size_t times, std::size_t corners) {
  const auto matrix = [&](std::size_t rows) {
    return Array::matrix("time", "unit", rows, units, std::vector<double>(rows * units, 2));
  };
  const Array ids = Array::labels("unit", numbered_labels(units));
  tree["observed_data"] = {{"unit", ids},
                           {"time", Array::labels("time", numbered_labels(times))},
                           {"counts", matrix(times)}};
  tree["shocks"] = {{"unit", ids},
                    {"time", Array::labels("time", numbered_labels(times - 1))},
                    {"mean", matrix(times - 1)},
                    {"national_mean", Array::reals("time", std::vector<double>(times - 1))}};
  tree["fitted"]["mean_by_unit"] = matrix(times - 1);
  std::vector<double> lon, lat, owners(units);
  std::iota(owners.begin(), owners.end(), 0);
  for (const double unit : owners) {
    for (std::size_t k = 0; k < corners; ++k) {
      const double angle =
          2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(corners);
      lon.push_back(std::fmod(unit, 20) + 0.5 * std::cos(angle));
      lat.push_back(std::floor(unit / 20) + 0.5 * std::sin(angle));
    }
  }
  tree["constant_data"] = {
      {"unit", ids},
      {"outline_lon", Array::reals("outline_point", lon)},
      {"outline_lat", Array::reals("outline_point", lat)},
      {"outline_ring_unit", Array::integers("outline_ring", owners)},
      {"outline_ring_size",
       Array::integers("outline_ring", std::vector(units, static_cast<double>(corners)))}};
}

TEST(Atlas, KeepsProportionsAlsoAcrossTheDateLine) {
  for (const double west : {10.0, 179.0}) {
    Tree tree;
    add_districts(tree, 3, 2, 4);
    Group& constant = tree["constant_data"];
    for (double& lon : constant["outline_lon"].numbers) lon = std::remainder(lon + west + 0.1, 360);
    for (double& lat : constant["outline_lat"].numbers) lat += 60;
    const Atlas atlas = make_atlas(tree);
    // At 60 degrees north, three degrees by one are 1.5 times as wide as high.
    EXPECT_NEAR(atlas.width / atlas.height, 1.5, 0.02) << west;
    EXPECT_NEAR(atlas.centres[1].x, atlas.width / 2, 1) << west;
    EXPECT_LT(atlas.centres[0].x, atlas.centres[2].x) << west;
  }
}

TEST(Atlas, UsesCirclesWithoutOutlinesAndRefusesDamagedOnes) {
  Tree tree = graph_of_three({1, 1, 1}, {1, 1, 1});
  tree["observed_data"]["unit"] = tree["graph"]["unit"];
  const Atlas atlas = make_atlas(tree);
  ASSERT_TRUE(atlas.placed());
  EXPECT_FALSE(atlas.outlined);
  EXPECT_LT(atlas.centres[0].y, atlas.centres[1].y) << "Kiel is north of Köln";
  tree["constant_data"].erase("lat");
  EXPECT_FALSE(make_atlas(tree).placed());
  add_districts(tree, 3, 2, 4);
  tree["constant_data"]["outline_ring_size"].numbers[2] = 5;
  EXPECT_THROW(make_atlas(tree), InputError);
}

TEST(UnitFigures, IncidenceAllowsForMissingCounts) {
  Tree tree;
  add_districts(tree, 2, 4, 3);
  tree["observed_data"]["counts"].numbers[1] = NAN;
  tree["constant_data"]["population"] = Array::reals("unit", {1e5, 2e5});
  EXPECT_THAT(unit_figures(tree).cases, testing::ElementsAre(8, 6));
  EXPECT_THAT(unit_figures(tree).incidence, testing::ElementsAre(8, 4));
  tree["constant_data"]["population"].numbers = {0.25, 0.75};
  EXPECT_THAT(unit_figures(tree).incidence, testing::IsEmpty());
}

TEST(Report, NoNameOrTimeEndsThePickersData) {
  FitSummary summary = summary_of(ChainDraws(2));
  add_districts(summary.tree, 2, 3, 4);
  const std::string odd = "</script><b>\"\\";
  summary.tree["observed_data"]["time"].texts[0] = odd;
  summary.tree["constant_data"]["name"] = Array::labels("unit", {odd, odd});
  const std::string page = page_of(summary, {});
  EXPECT_THAT(page, Not(HasSubstr("</script><b>")));
  EXPECT_THAT(page, HasSubstr(R"("times":["\u003c/script\u003e\u003cb\u003e\u0022\u005c",)"));
  EXPECT_THAT(page, HasSubstr("&quot;\\ (2)</option>"));
}

TEST(Report, WarnsBesideTheNetwork) {
  FitSummary summary = summary_of(ChainDraws(2));
  summary.tree = graph_of_three({1, 1, 0.5}, {1, 1, 0.5});
  summary.tree["notes"]["edge_warnings"] = Array::labels("edge_warning", {"Use --shocks."});
  EXPECT_THAT(page_of(summary, {}),
              HasSubstr("The network</h2>\n<ul class=\"alarm\"><li>Use --shocks."));
}

TEST(Report, OpensWithTheVerdictAndLeavesOutEmptySections) {
  const ChainDraws chains = independent_draws(2, 50);
  FitSummary summary = summary_of(chains);
  const std::string page = page_of(summary, chains);
  EXPECT_LT(page.find("Not converged"), page.find("<h2>"));
  EXPECT_THAT(page, HasSubstr("<h2>How the chains mixed</h2>"));
  EXPECT_THAT(page, Not(HasSubstr("The network")));
  EXPECT_THAT(page, Not(HasSubstr("<h2>Forecast")));
}

TEST(Report, NamesStayText) {
  const ChainDraws chains = independent_draws(2, 50);
  FitSummary summary = summary_of(chains);
  summary.tree = graph_of_three({1, 1, 0.5}, {1, 1, 0.5});
  summary.tree["notes"]["findings"] = Array::labels("finding", {"<script>"});
  const Forecast forecast{"<script>", {"<script>"}, {"01", "=3"}, {{1, 2}}};
  const std::string page = page_of(summary, chains, forecast_quantiles(forecast));
  EXPECT_THAT(page, HasSubstr("&lt;script&gt;&quot;&amp;"));
  EXPECT_THAT(page, HasSubstr("Köln"));
  EXPECT_THAT(page, Not(HasSubstr("<script")));
  EXPECT_THAT(page, Not(HasSubstr("<b>title")));
}

TEST(Report, RanksTheLinksThatCarrySpread) {
  FitSummary summary = summary_of(ChainDraws(2));
  summary.tree["next_generation"] = {{"unit", Array::labels("unit", {"a", "b"})},
                                     {"source", Array::integers("entry", {0, 1, 0, 1})},
                                     {"target", Array::integers("entry", {0, 1, 1, 0})},
                                     {"cases", Array::reals("entry", {0.6, 0.6, 0.2, 0.2})}};
  // The eigenvalue falls from 0.6 + 0.2 to 0.6.
  EXPECT_THAT(page_of(summary, {}), HasSubstr("b</td><td>0.6000</td><td>25%</td>"));
}

TEST(Report, DrawsDegenerateSeriesWithFiniteCoordinates) {
  for (const double value : {0.0, 7.0, 1e300, double{NAN}, double{INFINITY}}) {
    for (const std::size_t times : {1, 2, 30}) {
      FitSummary summary = summary_of(ChainDraws(2));
      summary.tree = series_groups(times, [value] { return value; });
      const std::string page = page_of(summary, {});
      EXPECT_THAT(page, HasSubstr("<svg"));
      for (const char* bad : {"Mnan", "Lnan", " nan", "-nan", "Minf", "Linf", " inf "}) {
        EXPECT_EQ(page.find(bad), std::string::npos) << bad << " for " << value << " x " << times;
      }
    }
  }
}

TEST(Report, StaysUnderFiveMegabytesForALargeFit) {
  constexpr std::size_t kUnits = 411;
  Random random(2);
  const ChainDraws chains = independent_draws(8, 12'500);
  FitSummary summary = summary_of(chains);
  summary.parameters.resize(400, summary.parameters[0]);
  summary.tree = series_groups(20'000, [&] { return random.uniform(); });
  std::vector<double> from, to, probability;
  for (std::size_t a = 0; a < kUnits; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      from.push_back(b);
      to.push_back(a);
      probability.push_back(random.uniform());
    }
  }
  summary.tree["graph"] = {{"unit", Array::labels("unit", numbered_labels(kUnits))},
                           {"edge_from", Array::integers("pair", from)},
                           {"edge_to", Array::integers("pair", to)},
                           {"edge_probability", Array::reals("pair", probability)}};
  add_districts(summary.tree, kUnits, 1500, 500);
  Forecast forecast{"1500", numbered_labels(100), numbered_labels(kUnits), {}};
  forecast.paths.emplace_back(100 * kUnits, 12'345);
  const std::string page = page_of(summary, chains, forecast_quantiles(forecast));
  EXPECT_THAT(page, HasSubstr("of 84,255 pairs"));
  EXPECT_THAT(page, HasSubstr(R"("stride":3,)"));
  EXPECT_LT(page.size(), 5'000'000);
}

TEST(Plot, KeepsThePeakOfALongSeries) {
  std::vector<double> x(100'000), y(x.size());
  std::iota(x.begin(), x.end(), 0);
  y[50'001] = 1;
  Svg svg(100);
  Plot(svg, {0, 10, 100, 80}, {0, 100'000}, {0, 1}).line(x, y, {});
  EXPECT_THAT(svg.markup(""), HasSubstr("L50.0 10.0"));
}

TEST(Axis, TicksAreRoundAndYearsStartWhereTheyShould) {
  const auto labels = [](const Axis& axis) {
    std::string all;
    for (const Tick& tick : axis.ticks) all += tick.label + " ";
    return all;
  };
  EXPECT_EQ(labels(value_axis({std::array{-0.21, 0.33}}, "")), "−0.2 −0.1 0 0.1 0.2 0.3 ");
  EXPECT_EQ(labels(zero_axis({std::array{2.0}}, "")), "0 1 2 ");
  const Timeline time = timeline({"2010-W52", "2011-W01", "2011-W02", "2012-W01", "2013-W01"});
  EXPECT_EQ(labels(time.axis), "2011 2012 2013 ");
  EXPECT_EQ(time.axis.ticks[1].value, 3);
  EXPECT_EQ(shortened("Öäüß-long", 5), "Öäüß…");
}

}  // namespace
}  // namespace epiweave
