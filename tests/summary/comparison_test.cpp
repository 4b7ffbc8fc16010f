#include "summary/comparison.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "base/error.hpp"
#include "support/example_summary.hpp"

namespace epiweave {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Of the three units of `graph_of_three`, with this share of the cases imported.
FitSummary compared_fit(const std::string& path, const std::vector<double>& probabilities,
                        double imported, bool shocks) {
  FitSummary fit = summary_of(independent_draws(2, 50));
  fit.path = path;
  fit.tree = graph_of_three(probabilities, probabilities);
  fit.tree["observed_data"] = {
      {"time", Array::labels("time", {"1", "2"})},
      {"unit", Array::labels("unit", {"01", "02", "=3"})},
      {"counts", Array::matrix("time", "unit", 2, 3, {1, 2, 3, 4, NAN, 6})}};
  fit.tree["fitted"] = {{"endemic", Array::reals("time", {1 - imported})},
                        {"imported", Array::reals("time", {imported})}};
  fit.tree["information"]["waic"] = Array::scalar(100 * imported);
  if (shocks) fit.tree["shocks"]["mean"] = Array::matrix("time", "unit", 1, 3, {0, 0, 0});
  return rejudge(fit);
}

void hold_out(FitSummary& fit, const std::string& rows, double score) {
  fit.provenance.options.set("holdout", rows);
  fit.tree["holdout"]["log_score"] = Array::scalar(score);
}

nlohmann::json compared_json(const std::vector<FitSummary>& fits) {
  std::ostringstream out;
  print_comparison_json(out, compare_fits(fits));
  return nlohmann::json::parse(out.str());
}

TEST(Comparison, SortsEdgesByWhatShocksDoToThem) {
  const std::vector fits{compared_fit("plain.h5", {0.9, 1, 0.25}, 0.4, false),
                         compared_fit("shocks.h5", {0.75, 0, 0.6}, 0.1, true)};
  const nlohmann::json json = compared_json(fits);
  const auto only = [&](const char* kind) {
    EXPECT_EQ(json["edges"][kind].size(), 1) << kind;
    return json["edges"][kind][0]["probabilities"].get<std::vector<double>>();
  };
  EXPECT_EQ(only("common"), std::vector({0.9, 0.75}));
  EXPECT_EQ(only("survive_shocks"), std::vector({0.9, 0.75}));
  EXPECT_EQ(only("explained_by_shocks"), std::vector({1.0, 0.0}));
  EXPECT_EQ(only("only_with_shocks"), std::vector({0.25, 0.6}));
  EXPECT_DOUBLE_EQ(json["imported_share"]["low"], 0.1);
  EXPECT_DOUBLE_EQ(json["imported_share"]["high"], 0.4);
  std::ostringstream text;
  print_comparison(text, compare_fits(fits));
  EXPECT_THAT(text.str(), HasSubstr("Edges that survive shocks: 1\n  From  To    Fit 1  Fit 2\n"
                                    "  Kiel  Köln  0.900  0.750\n"));
  EXPECT_THAT(text.str(), HasSubstr("between 10% and 40%"));
}

TEST(Comparison, MatchesUnitsByTheirIds) {
  std::vector fits{compared_fit("a.h5", {1, 0, 0}, 0.4, false),
                   compared_fit("b.h5", {0, 0, 1}, 0.3, false)};
  Tree& tree = fits[1].tree;
  tree["graph"]["unit"] = tree["observed_data"]["unit"] = Array::labels("unit", {"=3", "02", "01"});
  tree["observed_data"]["counts"].numbers = {3, 2, 1, 6, NAN, 4};
  rejudge(fits[1]);
  const nlohmann::json edges = compared_json(fits)["edges"];
  EXPECT_EQ(edges["common"].size(), 1);
  EXPECT_FALSE(edges.contains("survive_shocks"));
}

TEST(Comparison, AFitWithoutAGraphHasNoSayInTheEdges) {
  std::vector fits(3, compared_fit("a.h5", {1, 0, 0}, 0.4, false));
  fits[1] = compared_fit("none.h5", {0, 0, 0}, 0, false);
  fits[1].tree.groups.erase("graph");
  rejudge(fits[1]);
  const nlohmann::json json = compared_json(fits);
  EXPECT_EQ(json["edges"]["common"][0]["probabilities"].dump(), "[1.0,null,1.0]");
  EXPECT_DOUBLE_EQ(json["imported_share"]["low"], 0.4);
}

TEST(Comparison, RanksOnlyByAScoreThatIsFairToAll) {
  std::vector fits{compared_fit("a.h5", {1, 0, 0}, 0.4, false),
                   compared_fit("b.h5", {1, 0, 0}, 0.1, false)};
  EXPECT_EQ(compared_json(fits)["best"].dump(), R"({"path":"b.h5","score":"waic"})");
  fits[1] = compared_fit("b.h5", {1, 0, 0}, 0.1, true);
  EXPECT_TRUE(compared_json(fits)["best"].is_null());
  EXPECT_THAT(compare_fits(fits).warnings, Contains(HasSubstr("WAIC flatters")));
  hold_out(fits[0], "5", 1.1);
  hold_out(fits[1], "5", 1.2);
  EXPECT_EQ(compared_json(fits)["best"].dump(), R"({"path":"a.h5","score":"log_score"})");
  hold_out(fits[1], "6", 1.2);
  EXPECT_TRUE(compared_json(fits)["best"].is_null());
  EXPECT_THAT(compare_fits(fits).warnings, Contains(HasSubstr("differ in --holdout")));
}

TEST(Comparison, RefusesOtherCountsAndNamesTheDifference) {
  const auto refused = [](const std::function<void(Group&)>& change, const std::string& cause) {
    std::vector fits{compared_fit("a.h5", {1, 0, 0}, 0.4, false),
                     compared_fit("b.h5", {1, 0, 0}, 0.4, false)};
    change(fits[1].tree["observed_data"]);
    EXPECT_THAT([&] { compare_fits(fits); }, ThrowsMessage<InputError>(testing::AllOf(
                                                 HasSubstr("a.h5 and b.h5"), HasSubstr(cause))));
  };
  refused([](Group& data) { data["counts"].numbers[4] = 5; },
          "at time 2, the count of 02 is missing in the first and 5 in the second");
  refused([](Group& data) { data["unit"].texts[0] = "09"; }, "only the first has the unit 01");
  refused([](Group& data) { data["time"].texts[1] = "7"; }, "the time 2 where the second has 7");
  refused([](Group& data) { data.erase("counts"); }, "observed data differ");
}

}  // namespace
}  // namespace epiweave
