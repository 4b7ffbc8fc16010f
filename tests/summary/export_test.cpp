#include "summary/export.hpp"

#include <gmock/gmock.h>

#include <sstream>

#include "base/error.hpp"
#include "summary/forecast.hpp"
#include "support/example_summary.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

std::string csv_text(const CsvTable& table) {
  std::ostringstream out;
  write_csv(out, table);
  return out.str();
}

TEST(Export, DrawsHoldTheMonitoredElementsOrAll) {
  const Layout layout{
      {Variable::scalar("migration"), {"lambda_t", "time", 2, {1}, "posterior", 1}}};
  DrawsInMemory draws;
  draws.by_chain = {{{{0.1, 2, 3}, {}}}, {{{0.25, 4, 5}, {}}}};
  std::ostringstream some, all;
  export_draws(some, layout, draws, false);
  export_draws(all, layout, draws, true);
  EXPECT_EQ(some.str(), "chain,draw,migration,lambda_t[2]\n0,0,0.1,3\n1,0,0.25,5\n");
  EXPECT_THAT(all.str(), HasSubstr("migration,lambda_t[1],lambda_t[2]\n0,0,0.1,2,3\n"));
}

TEST(Export, EdgesComeLikeliestFirstWithIdsAsText) {
  Tree tree = graph_of_three({0.25, 1, 0}, {0.75, 1, 0});
  EXPECT_EQ(csv_text(export_edges(edge_list(tree))), "from,to,probability\n01,'=3,1\n01,02,0.5\n");
  tree["graph"]["edge_to"].numbers[0] = 3;
  EXPECT_THROW(edge_list(tree), InputError);
}

TEST(Export, AGivenGraphHasCertainEdges) {
  Tree tree;
  tree["observed_data"]["unit"] = Array::labels("unit", {"a", "b", "c"});
  tree["constant_data"] = {{"given_edge_from", Array::integers("given_edge", {0, 1})},
                           {"given_edge_to", Array::integers("given_edge", {1, 2})}};
  EXPECT_EQ(csv_text(export_edges(edge_list(tree))), "from,to,probability\na,b,1\nb,c,1\n");
}

TEST(Export, GraphmlEscapesNamesAndMatchesThemById) {
  const Tree tree = graph_of_three({0.5, 0, 0}, {0.5, 0, 0});
  std::ostringstream out;
  export_graphml(out, tree, edge_list(tree));
  EXPECT_THAT(out.str(),
              HasSubstr(R"(<node id="01"><data key="name">Kiel</data><data key="lon">10<)"));
  EXPECT_THAT(out.str(), HasSubstr("&lt;script&gt;&quot;&amp;"));
  EXPECT_THAT(out.str(),
              HasSubstr(R"(<edge source="01" target="02"><data key="probability">0.5<)"));
}

TEST(Export, GraphmlKeepsIdsApartThatXmlCannotHold) {
  const std::vector<std::string> ids{"a b", "a\tb", "a\\u0001", "a\x01", "\xEF\xBF\xBF"};
  std::ostringstream out;
  export_graphml(out, {}, {ids, ids, {}});
  for (const std::string id : {"a b", "a&#9;b", "a\\u0001", "a\\u0001_", "\\uFFFF"}) {
    EXPECT_THAT(out.str(), HasSubstr("<node id=\"" + id + "\">"));
  }
  EXPECT_EQ(out.str().find_first_of("\x01\xEF"), std::string::npos);
}

TEST(Export, OffersTheViewsAndGroupsThatAFitHas) {
  Tree tree;
  tree["infectivity"] = {{"time", Array::labels("time", {"2011-W20"})},
                         {"lambda_mean", Array::reals("time", {2})},
                         {"lambda_low", Array::reals("time", {1.5})},
                         {"lambda_high", Array::reals("time", {NAN})}};
  tree["next_generation"] = {{"unit", Array::labels("unit", {"a", "b"})},
                             {"source", Array::integers("entry", {1})},
                             {"target", Array::integers("entry", {0})},
                             {"cases", Array::reals("entry", {0.5})}};
  tree["own"] = {{"score", Array::scalar(7)},
                 {"age", Array::reals("person", {30})},
                 {"person", Array::labels("person", {"p"})}};
  EXPECT_THAT(
      exportable_tables(tree),
      testing::ElementsAre("infectivity", "lambda", "next_generation", "own", "own/person"));
  EXPECT_EQ(csv_text(export_table(tree, "lambda")), "time,mean,low,high\n2011-W20,2,1.5,NA\n");
  EXPECT_EQ(csv_text(export_table(tree, "next_generation")), "source,target,cases\nb,a,0.5\n");
  EXPECT_EQ(csv_text(export_table(tree, "own")), "score\n7\n");
  EXPECT_EQ(csv_text(export_table(tree, "own/person")), "person,age\np,30\n");
}

/// In path k of 200, one location has k cases and the other 201 - k.
Forecast opposed_paths() {
  Forecast forecast{"2014-W52", {"2015-W01"}, {"a", "b"}, {}};
  for (int k = 1; k <= 200; ++k) forecast.paths.push_back({1.0 * k, 201.0 - k});
  return forecast;
}

TEST(ForecastQuantiles, TotalsSumPathsAndNotQuantiles) {
  const QuantileForecast forecast = forecast_quantiles(opposed_paths());
  for (const double level : kHubLevels) {
    EXPECT_EQ(hub_quantile(forecast.locations[1].steps[0], level), std::round(200 * level));
    EXPECT_EQ(hub_quantile(forecast.total.steps[0], level), 201);
  }
}

TEST(ForecastQuantiles, TheTotalNeverTakesALocationsName) {
  Forecast forecast = opposed_paths();
  forecast.locations[0] = "total";
  EXPECT_EQ(forecast_quantiles(forecast).total.location, "total_");
}

TEST(ForecastQuantiles, AreWrittenInTheHubLayout) {
  std::ostringstream out;
  write_hub_csv(out, forecast_quantiles(opposed_paths()), "inc case", true);
  const std::string text = out.str();
  EXPECT_THAT(text, testing::StartsWith("reference_date,target,horizon,location,target_end_date,"
                                        "output_type,output_type_id,value\n"
                                        "2014-12-28,inc case,1,a,2015-01-04,quantile,0.01,2\n"));
  EXPECT_THAT(text, testing::EndsWith(",total,2015-01-04,quantile,0.99,201\n"));
  EXPECT_EQ(std::ranges::count(text, '\n'), 1 + 3 * 23);
}

TEST(ForecastQuantiles, HorizonsCountFromTheReferenceDate) {
  const auto first = [](const char* origin, const char* next, const char* reference) {
    return first_horizon({origin, {next}, {}, {}}, reference);
  };
  EXPECT_EQ(first("2023-12-16", "2023-12-23", "2023-12-30"), -1);
  EXPECT_EQ(first("2023-12-16", "2023-12-23", "2023-12-24"), std::nullopt);
  EXPECT_EQ(first("2014-W52", "2015-W01", "2015-01-04"), 0);
  EXPECT_EQ(first("2014-11", "2014-12", "2014-10-31"), 2);
  EXPECT_EQ(first("7", "8", "8"), 0);
  EXPECT_EQ(first("7", "8", "2014-10-31"), std::nullopt);
}

TEST(ForecastQuantiles, WeeksAndMonthsEndOnTheRightDay) {
  EXPECT_EQ(end_date("2009-W53"), "2010-01-03");
  EXPECT_EQ(end_date("2010-W01"), "2010-01-10");
  EXPECT_EQ(end_date("2011-W20"), "2011-05-22");
  EXPECT_EQ(end_date("2012-02"), "2012-02-29");
  EXPECT_EQ(end_date("2011-05-16"), "2011-05-16");
  EXPECT_EQ(end_date("1234567"), "1234567");
}

}  // namespace
}  // namespace epiweave
