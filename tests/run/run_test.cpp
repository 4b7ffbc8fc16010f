#include <gmock/gmock.h>

#include <sstream>

#include "run/machine.hpp"
#include "run/ranks/join.hpp"
#include "run/study.hpp"
#include "run/toy_fit.hpp"
#include "support/scratch_folder.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

TEST(Fit, AnExtendedRunHasTheDrawsOfPlainChains) {
  const ScratchFolder folder;
  FitJob job = toy_job("none", {{"draws", "50"}, {"thin", "3"}, {"chains", "3"}});
  EXPECT_TRUE(fit_toy(job, folder / "run.h5"));
  job.plan.draws = 100;
  job.limits.threads = 3;
  EXPECT_TRUE(fit_toy(job, folder / "run.h5"));
  expect_plain_draws(job, folder / "run.h5", 100);
}

TEST(Fit, ChainsThatStopAtDifferentStepsGoOn) {
  const ScratchFolder folder;
  FitJob job = toy_job("stalls", {{"draws", "400"}});
  job.limits.deadline = elapsed_seconds() * 1.1 + 0.15;
  EXPECT_FALSE(fit_toy(job, folder / "run.h5"));
  EXPECT_FALSE(Result(folder / "run.h5").provenance().finished);
  job = toy_job("none", {{"draws", "400"}});
  EXPECT_TRUE(fit_toy(job, folder / "run.h5"));
  expect_plain_draws(job, folder / "run.h5", 400);
}

TEST(Fit, StopsAtTheFirstCheckThatMeetsTheGoalWhateverCameBefore) {
  const ScratchFolder folder;
  const FitJob job = toy_job("none", {{"target-ess", "600"}});
  fit_toy(job, folder / "whole.h5");
  fit_toy(toy_job("none", {{"draws", "333"}}), folder / "parts.h5");
  fit_toy(job, folder / "parts.h5");
  const Result whole(folder / "whole.h5");
  EXPECT_EQ(Result(folder / "parts.h5").draws(), whole.draws());
  for (std::size_t n = job.plan.next_check(0); n <= whole.draws(); n = job.plan.next_check(n + 1)) {
    ChainDraws x = whole.trace(0);
    for (std::vector<double>& chain : x) chain.resize(n);
    EXPECT_EQ(meets_goal(x, {600, 1.01}), n == whole.draws()) << n;
  }
}

TEST(Fit, StuckChainsNeverMeetTheGoal) {
  const ScratchFolder folder;
  fit_toy(toy_job("stuck", {{"target-ess", "1"}, {"max-rhat", "100"}, {"max-draws", "555"}}),
          folder / "run.h5");
  EXPECT_EQ(Result(folder / "run.h5").draws(), 555);
}

TEST(Fit, TheLastCheckpointIsPublishedWhetherOrNotDerivingWorks) {
  for (const std::size_t largest_copied : {std::size_t{0}, FitOutput().largest_copied}) {
    for (const bool works : {true, false}) {
      const ScratchFolder folder;
      const FitJob job = toy_job(works ? "none" : "underivable", {{"draws", "50"}});
      const auto fit = [&] {
        const OutputFile out(folder / "run.h5");
        World world;
        Progress progress;
        run_fit(world, job, {.file = &out, .largest_copied = largest_copied}, nullptr, progress);
      };
      EXPECT_EQ(input_error_of(fit), works ? "no error" : "the toy has no fitted values");
      expect_plain_draws(job, folder / "run.h5", 50);
      const Result result(folder / "run.h5");
      EXPECT_TRUE(result.provenance().finished);
      ASSERT_EQ(result.record().derived, works);
      EXPECT_EQ(result.tree().find("graph", "last_x") != nullptr, works);
      EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / ""), {}), 1);
    }
  }
}

TEST(Fit, RefusesWhatCannotFitInMemory) {
  const ScratchFolder folder;
  EXPECT_THAT(input_error_of([&] { fit_toy(toy_job("huge", {}), folder / "run.h5"); }),
              HasSubstr("GB of memory"));
  EXPECT_TRUE(std::filesystem::is_empty(folder / ""));
}

TEST(Machine, AControlGroupsPathMayHaveColons) {
  std::istringstream lines("3:cpu,cpuacct:/a\n2:memory:/b\n0::/pods.slice:cri:4f/job\nnonsense\n");
  EXPECT_THAT(control_groups(lines, "cpu"),
              testing::ElementsAre("/sys/fs/cgroup/cpu,cpuacct", "/sys/fs/cgroup/cpu,cpuacct/a",
                                   "/sys/fs/cgroup/", "/sys/fs/cgroup/pods.slice:cri:4f",
                                   "/sys/fs/cgroup/pods.slice:cri:4f/job"));
}

// ctest runs this under mpirun.
TEST(Fit, DISABLED_AnErrorOnRanksOtherThanZeroReachesItAndHangsNone) {
  World world = join_ranks();
  ASSERT_GT(world.size(), 1);
  if (world.rank() != 0) return serve(world, kToys);
  const ScratchFolder folder;
  FitJob job = toy_job("none", {});
  job.provenance.options.set("fault", "throws");  // The other ranks bind from these.
  EXPECT_EQ(input_error_of([&] { fit_toy(job, folder / "run.h5", std::move(world)); }),
            "the toy broke");
  EXPECT_TRUE(std::filesystem::is_empty(folder / ""));
}

Calibration study_toy(const std::string& fault, std::size_t replicates) {
  const Options options{{"model", "toy"},     {"fault", fault},    {"chains", "2"},
                        {"target-ess", "60"}, {"max-rhat", "1.1"}, {"max-draws", "600"}};
  Study study;
  study.provenance.kind = Provenance::Kind::kStudy;
  study.provenance.seed = kDefaultSeed;
  study.cells = {{"", options, options, {}, {}}};
  study.record.cells = {""};
  study.record.planned = replicates;
  std::vector<ReplicateTask> tasks;
  for (std::size_t k = 0; k < replicates; ++k) tasks.push_back({k, 0});
  const ScratchFolder folder;
  World world;
  Progress progress;
  EXPECT_TRUE(run_study(world, kToys, study, tasks, {}, OutputFile(folder / "study.h5"), progress));
  const StudyRecord stored = Study::read(folder / "study.h5").record;
  EXPECT_TRUE(stored.to_tree() == study.record.to_tree());
  return assess_study(stored, "toy");
}

TEST(Study, PassesARightSamplerOnCountsConstantsAndConditionedData) {
  const double n = 400;
  const Calibration study = study_toy("none", 400);
  EXPECT_TRUE(study.calibrated);
  EXPECT_NEAR(study.redrawn, n, 4 * std::sqrt(2 * n));
  ASSERT_EQ(study.cells[0].quantities.size(), 3);
  for (const QuantityCalibration& quantity : study.cells[0].quantities) {
    for (const Coverage& coverage : quantity.coverage) {
      const double p = coverage.level;
      EXPECT_NEAR(coverage.observed, p, 4 * std::sqrt(p * (1 - p) / n)) << quantity.name;
    }
  }
}

TEST(Study, NamesEachFault) {
  EXPECT_THAT(study_toy("biased", 150).verdict[0], HasSubstr("1 of 4 tests fail: x (too high)"));
  EXPECT_THAT(study_toy("narrow", 200).verdict[0], HasSubstr("x (intervals too narrow)"));
  EXPECT_THAT(study_toy("sure-edges", 100).verdict[0], HasSubstr("the edge probabilities"));
}

TEST(Study, CountsUnconvergedAndFailedReplicates) {
  const Calibration stuck = study_toy("stuck", 5);
  EXPECT_EQ(stuck.unconverged, 5);
  EXPECT_EQ(stuck.cells[0].quantities.back().ranks.size(), 5);
  const Calibration broken = study_toy("throws", 5);
  EXPECT_EQ(broken.unconverged, 5);
  EXPECT_FALSE(broken.calibrated);
  EXPECT_THAT(broken.verdict.back(), HasSubstr("Replicate 0: the toy broke"));
}

}  // namespace
}  // namespace epiweave
