#include <tbb/task_arena.h>

#include "models/two_component/model.hpp"
#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

/// Restores a chain on two threads before each step, beside an unbroken one on one thread.
void expect_same_when_resumed(const std::function<std::unique_ptr<Chain>(Random)>& start) {
  const auto unbroken = start(Random(1));
  auto resumed = start(Random(1));
  const Draw first = unbroken->draw();
  for (std::size_t step = 0; step < 50; ++step) {
    const Bytes saved = to_bytes(*resumed);
    resumed = start(Random(2));
    from_bytes(saved, *resumed);
    tbb::task_arena(1).execute([&] { unbroken->step({step, 30}); });
    tbb::task_arena(2).execute([&] { resumed->step({step, 30}); });
    ASSERT_EQ(resumed->draw(), unbroken->draw()) << "step " << step;
  }
  EXPECT_TRUE(first.members.empty() || unbroken->draw().members != first.members);
}

TEST(TwoComponentChain, ResumesBitForBitAtAnyStep) {
  std::vector<std::string> variants = kVariants;
  variants.insert(variants.end(),
                  {"sampler=published", "temperatures=3", "shocks temperatures=2", "unit-effects",
                   "truth=gamma=5,0,0 truth=lambda=0.4 truth=migration=0.3 n-edges=7"});
  for (const std::string& variant : variants) {
    SCOPED_TRACE(variant);
    const Problem problem(variant, 7, 37);
    const TwoComponentModel model(problem.options, problem.spec.data);
    expect_same_when_resumed([&](Random random) { return model.start(random); });
  }
}

TEST(TwoComponentChain, GraphMovesInGroupsResumeBitForBit) {
  const Problem problem("n-edges=60 unit-effects truth=lambda=0.3 truth=migration=0.2", 40, 60);
  const Spec& spec = problem.spec;
  for (EdgePlan plan : {kPathsAlone, kNodeBlocksAlone, kNonequilibriumAlone}) {
    plan.groups = 4;
    expect_same_when_resumed([&](Random random) {
      return std::make_unique<TwoComponentChain>(
          spec, true_state(spec, problem.simulation),
          cycle(2, hamiltonian_move(spec, true), informed_edge_moves(spec, plan)), random);
    });
  }
}

TEST(TwoComponentChain, ThreadsDoNotChangeALargeChain) {
  const Problem problem(
      "n-edges=200 unit-effects edge-covariates=distance fix=lambda_mean=1 hierarchical-lambda "
      "truth=lambda=0.3",
      200, 260);
  const TwoComponentModel model(problem.options, problem.spec.data);
  const auto draws = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return sample(model, 1, {10, 5, 1}).by_chain; });
  };
  EXPECT_TRUE(draws(1) == draws(2));
}

}  // namespace
}  // namespace epiweave::two_component
