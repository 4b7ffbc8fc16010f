// What is shown beside the edges, and of shocks.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "summary/export.hpp"
#include "summary/tables.hpp"
#include "support/example_summary.hpp"

namespace epiweave {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

FitSummary summary_with_evidence() {
  FitSummary summary = summary_of(independent_draws(2, 50));
  summary.tree = graph_of_three({0.25, 1, 0}, {0.75, 1, 0});
  summary.tree["graph"]["edge_prior_probability"] = Array::reals("pair", {0.4, 0.125, 0});
  return rejudge(summary);
}

std::string exported(const Tree& tree, const std::string& name) {
  std::ostringstream out;
  write_csv(out, export_table(tree, name));
  return out.str();
}

TEST(Evidence, PriorProbabilitiesStandBesidePosteriorOnes) {
  const FitSummary summary = summary_with_evidence();
  EXPECT_THAT(edge_table(summary, 2).rows[1],
              ElementsAre("Kiel", "Köln", "0.500", "0.400", "0.25 to 0.75"));
  EXPECT_THAT(exported(summary.tree, "edge_evidence"),
              HasSubstr("\n01,02,0.5,0.4,0.25,0.75,Kiel,Köln\n"));
  EXPECT_THAT(export_edges(summary.graph).header, ElementsAre("from", "to", "probability"));
  std::ostringstream xml, json;
  export_graphml(xml, summary.tree, summary.graph);
  EXPECT_THAT(xml.str(), HasSubstr(R"(1</data><data key="prior_probability">0.125<)"));
  print_summary_json(json, summary);
  const nlohmann::json edges = nlohmann::json::parse(json.str())["edges"];
  EXPECT_EQ(edges["likely"], 1);
  EXPECT_EQ(edges["likeliest"][0]["prior_probability"], 0.125);
}

TEST(Evidence, TheWarningFollowsTheEdges) {
  FitSummary summary = summary_with_evidence();
  summary.tree["notes"]["edge_warnings"] = Array::labels("edge_warning", {"Use --shocks."});
  std::ostringstream text, json;
  print_summary(text, summary);
  EXPECT_THAT(text.str(), HasSubstr("or more.\n  Warning: Use --shocks.\n"));
  print_summary_json(json, summary);
  EXPECT_EQ(nlohmann::json::parse(json.str())["edges"]["warnings"][0], "Use --shocks.");
}

TEST(Evidence, AnOlderFitSaysThatItWasNotChecked) {
  Tree tree = graph_of_three({1, 0, 0}, {1, 0, 0});
  tree["predictive_checks"]["statistic"] = Array::labels("statistic", {"dispersion"});
  EXPECT_THAT(edge_warning_sentences(tree), ElementsAre(HasSubstr("did not check")));
  EXPECT_THAT(exported(tree, "edge_evidence"), HasSubstr("\n01,02,1,NA,"));
  tree["predictive_checks"]["statistic"].texts[0] = "same_time_correlation";
  EXPECT_THAT(edge_warning_sentences(tree), IsEmpty());
}

TEST(Evidence, ShocksAndOutbreaksAreTables) {
  Tree tree;
  tree["shocks"] = {{"time", Array::labels("time", {"1", "2"})},
                    {"unit", Array::labels("unit", {"a", "b"})},
                    {"mean", Array::matrix("time", "unit", 2, 2, {1, 0, 2, 3})},
                    {"sd", Array::matrix("time", "unit", 2, 2, {5, 6, 7, 8})}};
  EXPECT_THAT(exported(tree, "shocks"), HasSubstr("\n1,b,0,6,1\n2,a,2,7,7.389"));
  EXPECT_EQ(exported(tree, "outbreaks"),
            "unit,first,peak,last,n_units,factor,cases,expected,places\n");
  for (const std::string name : {"unit", "first", "peak", "last", "places"})
    tree["outbreaks"][name] = Array::labels("outbreak", {name});
  double value = 0;
  for (const char* name : {"n_units", "factor", "cases", "expected"})
    tree["outbreaks"][name] = Array::reals("outbreak", {++value});
  EXPECT_THAT(exported(tree, "outbreaks"), HasSubstr("\nunit,first,peak,last,1,2,3,4,places\n"));
}

TEST(Meanings, NameTermsAndUnitsOfTheMainModelAlone) {
  Tree tree = graph_of_three({0, 0, 0}, {0, 0, 0});
  const Layout layout{{Variable::scalar("gamma"),
                       {.name = "edge_coefficient", .dimension = "term", .labels = {"distance"}},
                       {.name = "unit_effect", .dimension = "unit", .labels = {"02"}}}};
  EXPECT_FALSE(element_meanings(layout, tree).contains("gamma"));
  tree["infectivity"]["changepoint_probability"] = Array::reals("time", {0});
  const auto meanings = element_meanings(layout, tree);
  EXPECT_EQ(meanings.at("edge_coefficient[0]"), "odds of an edge: distance");
  EXPECT_EQ(meanings.at("unit_effect[0]"), "own background: Köln");
}

}  // namespace
}  // namespace epiweave
