#include <gmock/gmock.h>

#include "diagnostics/obstacles.hpp"
#include "run/toy_fit.hpp"
#include "support/scratch_folder.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

/// As `epiweave fit` plans it.
FitJob attentive_job(const std::string& fault, const Options& options) {
  FitJob job = toy_job(fault, options);
  const RunLength usual = job.model->default_length();
  job.plan = plan_of_fit(kToys.sampling(options), usual);
  job.policy = {true, true, !options.has("max-draws"), false, usual};
  return job;
}

TEST(StopRule, WithNoLengthARunMakesTheUsualDrawsAndThenMeetsTheGoal) {
  const ScratchFolder folder;
  const FitJob job = attentive_job("none", {});
  fit_toy(job, folder / "slow.h5");
  const Result slow(folder / "slow.h5");
  EXPECT_GT(slow.draws(), 300);
  EXPECT_TRUE(meets_goal(slow.trace(0), Goal()));
  expect_plain_draws(job, folder / "slow.h5", slow.draws());
  fit_toy(attentive_job("none", {{"thin", "20"}}), folder / "quick.h5");
  EXPECT_EQ(Result(folder / "quick.h5").draws(), 300);
}

TEST(StopRule, ALengthenedRunIsThatOfTheLongerWarmUpHoweverItIsInterrupted) {
  const ScratchFolder folder;
  FitJob job = attentive_job("late", {});
  fit_toy(job, folder / "whole.h5");
  const Result whole(folder / "whole.h5");
  EXPECT_EQ(whole.record().lengthenings, 1);
  EXPECT_EQ(whole.record().warmup, 2 * (30 + 250));
  EXPECT_TRUE(meets_goal(whole.trace(0), Goal()));

  // Stops in the first draws, in the second warm-up and in the second draws.
  job.model = kToys.bind({{"fault", "late and slow"}}, job.data);
  job.limits.threads = 1;
  for (const std::size_t steps : {500, 1500, 1500}) {
    const auto begun = toy_steps.load();
    job.limits.interrupted = [&] { return toy_steps >= begun + steps; };
    EXPECT_FALSE(fit_toy(job, folder / "parts.h5"));
  }
  job = attentive_job("late", {});
  EXPECT_TRUE(fit_toy(job, folder / "parts.h5"));
  job.plan.warmup = whole.record().warmup;
  for (const char* name : {"whole.h5", "parts.h5"})
    expect_plain_draws(job, folder / name, whole.draws());
}

TEST(StopRule, ALongerWarmUpForWhichThereIsNoTimeWaitsUntilTheRunIsResumed) {
  const ScratchFolder folder;
  FitJob job = attentive_job("late", {});
  job.limits.deadline = elapsed_seconds() + 3600;
  const RunLength usual = std::exchange(job.policy.usual, {1'000'000'000'000'000, 300, 1});
  EXPECT_FALSE(fit_toy(job, folder / "run.h5"));
  expect_plain_draws(job, folder / "run.h5", 250);

  job.policy.usual = usual;
  EXPECT_TRUE(fit_toy(job, folder / "run.h5"));
  job.plan.warmup = std::size_t{2} * (30 + 250);
  expect_plain_draws(job, folder / "run.h5", Result(folder / "run.h5").draws());
}

TEST(StopRule, TheDrawsOfARunThatHasEndedAreNeverDropped) {
  const ScratchFolder folder;
  fit_toy(attentive_job("late", {{"target-ess", "400"}, {"max-draws", "120"}}), folder / "run.h5");
  const FitJob job = attentive_job("late", {{"target-ess", "400"}, {"max-draws", "700"}});
  fit_toy(job, folder / "run.h5");
  expect_plain_draws(job, folder / "run.h5", 700);
}

TEST(StopRule, SeparateModesGetOneLongerWarmUpAndThenEndTheRun) {
  const ScratchFolder folder;
  EXPECT_TRUE(fit_toy(attentive_job("modes", {}), folder / "run.h5"));
  const Result result(folder / "run.h5");
  EXPECT_EQ(result.record().lengthenings, 1);
  EXPECT_THAT(result.draws(), testing::AllOf(testing::Ge(1000), testing::Le(1100)));
  EXPECT_TRUE(separate_modes(result.trace(0)));

  fit_toy(attentive_job("modes", {{"target-ess", "400"}, {"max-draws", "1500"}}), folder / "to.h5");
  EXPECT_EQ(Result(folder / "to.h5").draws(), 1500);
}

TEST(StopRule, WaitsForEdgesAndGivesUpOnThoseThatNoChainTrades) {
  const auto outcome = [](std::size_t traded_at) {
    const FitPlan plan{1, 2, 0, 1, 100'000, Goal{10, 1.5}};
    StopRule rule({{Variable::scalar("x")}, "graph", 30}, plan, {true, false, true}, 0);
    Random random(1);
    for (std::size_t kept = 1;; ++kept) {
      for (std::size_t chain = 0; chain < 2; ++chain) {
        Draw draw{{random.normal()}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}};
        if (chain == 0 || kept > traded_at) draw.members.push_back(20);
        rule.add(chain, draw);
      }
      if (kept != rule.next_check(kept)) continue;
      const Decision decision = rule.decide(kept);
      if (decision.kind != Decision::Kind::kGoOn) return std::pair(kept, decision.reason);
    }
  };
  EXPECT_THAT(outcome(200), testing::Pair(testing::AllOf(testing::Ge(400), testing::Le(440)), ""));
  EXPECT_THAT(outcome(SIZE_MAX).second, HasSubstr("separate modes of the graph"));
}

/// The draws per chain at which four autoregressions first get a longer warm-up, or 0.
std::size_t lengthened_at(double time, double start, Random& random) {
  const FitPlan plan{1, 4, 200, 1, 100'000, Goal{100, 1.05}};
  StopRule rule({{Variable::scalar("x")}}, plan, {.may_lengthen = true, .usual = {200, 500, 1}}, 0);
  const double rho = std::exp(-1 / time);
  std::vector<double> chains(plan.chains);
  for (double& x : chains) x = random.normal(0, start);
  for (std::size_t kept = 1; kept <= 600; ++kept) {
    for (std::size_t chain = 0; double& x : chains) {
      x = rho * x + random.normal(0, std::sqrt(1 - rho * rho));
      rule.add(chain++, {{x}, {}});
    }
    if (kept == rule.next_check(kept) && rule.decide(kept).kind == Decision::Kind::kLengthen)
      return kept;
  }
  return 0;
}

TEST(StopRule, ChainsThatOnlyMixSlowlyKeepTheirDraws) {
  constexpr int kTrials = 40;
  Random random(4);
  int slow = 0, apart = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    slow += lengthened_at(70, 1, random) > 0 ? 1 : 0;
    apart += lengthened_at(2000, 10, random) > 0 ? 1 : 0;
  }
  EXPECT_LE(slow, kTrials / 10);
  EXPECT_GE(apart, kTrials - 1);
}

TEST(Obstacles, SlowChainsThatHaveSettledSeldomShowAny) {
  constexpr int kTrials = 40;
  Random random(3);
  int alarms = 0;
  for (const double time : {10, 50, 250, 2000}) {
    const double rho = std::exp(-1 / time);
    for (int trial = 0; trial < kTrials; ++trial) {
      ChainDraws chains(4, std::vector<double>(250));
      for (auto& chain : chains) {
        double x = random.normal();
        for (double& draw : chain) draw = x = rho * x + random.normal(0, std::sqrt(1 - rho * rho));
      }
      alarms += separate_modes(chains) || settled_late(mixing(chains), mixing(later_half(chains)));
    }
  }
  EXPECT_LE(alarms, 4 * kTrials / 20);
}

}  // namespace
}  // namespace epiweave
