#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "summary/words.hpp"
#include "support/example_summary.hpp"

namespace epiweave {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

std::string printed(const FitSummary& summary) {
  std::ostringstream out;
  print_summary(out, summary);
  return out.str();
}

nlohmann::json parsed(const FitSummary& summary) {
  std::ostringstream out;
  print_summary_json(out, summary);
  return nlohmann::json::parse(out.str());
}

TEST(Verdict, PassesGoodChainsAndPointsToTheReport) {
  FitSummary summary = summary_of(independent_draws(4, 500));
  summary.path = "it's mine.h5";
  EXPECT_TRUE(rejudge(summary).verdict.converged);
  EXPECT_THAT(summary.verdict.cautions, IsEmpty());
  EXPECT_EQ(summary.verdict.command,
            R"(epiweave report 'it'\''s mine.h5' --out 'it'\''s mine.html')");
  EXPECT_THAT(printed(summary), Not(HasSubstr("WARNING")));
}

TEST(Verdict, WarnsLoudlyOfChainsThatDisagree) {
  ChainDraws chains = independent_draws(4, 500);
  for (double& draw : chains[0]) draw += 0.5;
  const FitSummary summary = summary_of(chains);
  EXPECT_FALSE(summary.verdict.converged);
  EXPECT_THAT(summary.verdict.problems, Contains(HasSubstr("do not yet agree on migration")));
  EXPECT_EQ(summary.verdict.command, "epiweave fit --resume --out run.h5 --target-ess 400");
  EXPECT_THAT(printed(summary), HasSubstr("WARNING: THIS FIT HAS NOT CONVERGED"));
}

TEST(Verdict, HoldsARunToItsOwnGoalAndSaysSo) {
  FitSummary summary = summary_of(independent_draws(2, 100));
  summary.goal.rhat = 1.1;
  EXPECT_THAT(rejudge(summary).verdict.problems, ElementsAre(HasSubstr("too few effective")));
  summary.goal.ess = 50;
  EXPECT_TRUE(rejudge(summary).verdict.converged);
  EXPECT_THAT(summary.verdict.cautions, Contains(HasSubstr("its own goal")));
}

TEST(Verdict, SaysHowLongASlowRunStillNeeds) {
  FitSummary summary = summary_of(independent_draws(4, 500));
  summary.parameters[0].estimate.mixing.ess_bulk = 100;
  summary.record.sampling_seconds = 600;
  EXPECT_THAT(rejudge(summary).verdict.advice, HasSubstr("roughly 30.0 min more"));
}

TEST(Verdict, TellsStuckChainsFromAConstant) {
  ChainDraws chains(2, std::vector<double>(500, 3));
  EXPECT_TRUE(summary_of(chains).verdict.converged);
  chains[1].assign(500, 4);
  const Verdict stuck = summary_of(chains).verdict;
  EXPECT_THAT(stuck.problems, ElementsAre(HasSubstr("never moved in 2 of 2 chains")));
  EXPECT_EQ(stuck.command, "--warmup 2000 --force");
}

TEST(Verdict, NamesSeparateModesAndNeverSaysToResume) {
  ChainDraws chains = independent_draws(4, 500);
  for (double& draw : chains[2]) draw += 40;
  FitSummary summary = summary_of(chains);
  EXPECT_THAT(summary.verdict.problems[0],
              testing::ContainsRegex("separate modes of migration: .* near (39|40).* in chain 2,"));
  EXPECT_EQ(summary.verdict.command, "--warmup 2000 --force");
  summary.provenance.finished = false;
  summary.tree["sampler"] = {{"setting", Array::labels("setting", {"temperatures"})},
                             {"value", Array::reals("setting", {1})}};
  EXPECT_EQ(rejudge(summary).verdict.command, "--temperatures 8 --force");
  EXPECT_EQ(parsed(summary)["verdict"]["separate_modes"], true);
}

TEST(Verdict, TellsALateStartFromModes) {
  ChainDraws chains = independent_draws(4, 500);
  for (auto& chain : chains) {
    for (std::size_t k = 0; k < 100; ++k) chain[k] += 5;
  }
  FitSummary summary = summary_of(chains);
  EXPECT_FALSE(summary.verdict.separate_modes);
  EXPECT_THAT(summary.verdict.problems[0], HasSubstr("Warm-up was too short"));
  EXPECT_EQ(summary.verdict.command, "--warmup 2000 --force");
  // A run that will lengthen its own warm-up need only go on.
  summary.provenance.finished = false;
  summary.record.may_lengthen = true;
  EXPECT_EQ(rejudge(summary).verdict.command, "epiweave fit --resume --out run.h5");
}

TEST(Verdict, LetsACountRestInOneChain) {
  ChainDraws chains(4, std::vector<double>(500, 0));
  chains[0][100] = chains[1][400] = chains[2][30] = 1;
  EXPECT_TRUE(summary_of(chains).verdict.converged);
}

TEST(Verdict, RefusesOneChainFewDrawsAndNonFiniteDraws) {
  EXPECT_THAT(summary_of(independent_draws(1, 2000)).verdict.problems,
              ElementsAre(HasSubstr("One chain")));
  EXPECT_THAT(summary_of(ChainDraws(4, std::vector<double>(10, 1))).verdict.problems,
              ElementsAre(HasSubstr("too short")));
  ChainDraws chains = independent_draws(4, 500);
  chains[2][9] = NAN;
  EXPECT_THAT(summary_of(chains).verdict.problems, ElementsAre(HasSubstr("not finite")));
}

TEST(Verdict, SaysThatARunStoppedEarly) {
  FitSummary summary = summary_of(ChainDraws(4));
  summary.provenance.finished = false;
  summary.record.steps = 120;
  EXPECT_THAT(rejudge(summary).verdict.problems, ElementsAre(HasSubstr("step 120 of 500")));
  EXPECT_EQ(summary.verdict.command, "epiweave fit --resume --out run.h5");
  EXPECT_TRUE(parsed(summary)["parameters"]["migration"]["mean"].is_null());

  summary = summary_of(independent_draws(4, 500));
  summary.provenance.finished = false;
  EXPECT_THAT(rejudge(summary).verdict.cautions, ElementsAre(HasSubstr("stopped early")));
}

TEST(Verdict, FailsOnEdgesThoughEveryScalarMixes) {
  FitSummary summary = summary_of(independent_draws(2, 1000));
  const auto verdict = [&](Tree tree) {
    summary.tree = std::move(tree);
    return rejudge(summary).verdict;
  };
  EXPECT_THAT(verdict(graph_of_three({1, 0.9, 0}, {1, 0.1, 0}, 0.95)).problems,
              ElementsAre(HasSubstr("disagree on the edges")));
  EXPECT_FALSE(verdict(graph_of_three({0.4, 0.1, 0}, {0.1, 0.4, 0}, 0.1)).converged);
  EXPECT_THAT(verdict(graph_of_three({1, 0.6, 0}, {1, 0.3, 0}, 0.95)).cautions,
              ElementsAre(HasSubstr("for 1 pair")));
  // As under the prior: the probabilities agree, and their noise does not correlate.
  EXPECT_TRUE(verdict(graph_of_three({0.49, 0.5, 0.51}, {0.51, 0.5, 0.49}, -1)).converged);
}

TEST(SummaryJson, HasTheKeysOfTheContract) {
  FitSummary summary = summary_of(independent_draws(4, 500));
  summary.tree = graph_of_three({1, 0.5, 0}, {1, 0.25, 0});
  summary.tree["holdout"] = {{"log_score", Array::scalar(1.5)}, {"rps", Array::scalar(NAN)}};
  summary.tree["notes"]["warnings"] = Array::labels("warning", {"not UTF-8: \xFF"});
  summary.record.sampling_seconds = 2;
  summary.moves = {{"flip", 8, 2}, {"unused", 0, 0}};
  nlohmann::json json = parsed(rejudge(summary));
  EXPECT_EQ(json["converged"], true);
  for (const char* key : {"mean", "sd", "median", "hpd_low", "hpd_high", "mcse_mean", "ess_bulk",
                          "ess_tail", "rhat", "ess_classic"}) {
    EXPECT_TRUE(json["parameters"]["migration"][key].is_number()) << key;
  }
  EXPECT_EQ(json["timing"]["sampling_seconds"], 2);
  EXPECT_EQ(json["holdout"]["log_score"], 1.5);
  EXPECT_TRUE(json["holdout"].at("rps").is_null());
  EXPECT_EQ(json["acceptance"]["flip"]["rate"], 0.25);
  EXPECT_TRUE(json["acceptance"]["unused"].at("rate").is_null());
  EXPECT_EQ(json["edge_agreement"]["largest_difference"], 0.25);
}

TEST(SummaryJson, ShowsTheSamplersPlanAndSharesOfTheTime) {
  FitSummary summary = summary_of(independent_draws(2, 500));
  EXPECT_FALSE(parsed(summary).contains("sampler_plan"));
  summary.tree["sampler"] = {{"setting", Array::labels("setting", {"turns"})},
                             {"value", Array::reals("setting", {3})},
                             {"move", Array::labels("move", {"slice", "ridge", "lambda"})},
                             {"enabled", Array::integers("move", {1, 0, 1})},
                             {"seconds", Array::matrix("chain", "move", 2, 3, {1, 0, 2, 1, 0, 4})},
                             {"retunings", Array::integers("chain", {1, 1})}};
  nlohmann::json json = parsed(summary);
  EXPECT_EQ(json["sampler_plan"],
            nlohmann::json::parse(
                R"({"turns": 3, "moves": ["slice", "lambda"], "disabled_moves": ["ridge"]})"));
  EXPECT_EQ(json["timing"]["move_shares"]["lambda"], 0.75);
  EXPECT_EQ(json["run"]["retunings"], 1);
  EXPECT_NE(json["warnings"].dump().find("switched off ridge"), std::string::npos);
}

TEST(Words, ReadWell) {
  EXPECT_EQ(rounded(0.012345), "0.0123");
  EXPECT_EQ(rounded(-1234.56), "-1235");
  EXPECT_EQ(rounded(12), "12");
  EXPECT_EQ(grouped(-123456), "-123,456");
  EXPECT_EQ(percent(0.0042), "0.42%");
  EXPECT_EQ(listed({"a", "b", "c"}), "a, b and c");
  EXPECT_EQ(listed({"a", "b", "c", "d", "e"}), "a, b, c and 2 more");
}

}  // namespace
}  // namespace epiweave
