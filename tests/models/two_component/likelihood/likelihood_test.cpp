#include <tbb/task_arena.h>

#include <cmath>

#include "models/two_component/fixtures.hpp"
#include "models/two_component/model.hpp"
#include "models/two_component/model/process.hpp"
#include "models/two_component/sampler/continuous/smooth_target.hpp"

namespace epiweave::two_component {
namespace {

const std::vector<std::string> kVariants{
    "", "family=negbin graph=none", kExtensions + "edge-covariates=distance",
    kExtensions + "graph=ring weights=power-law lag-shape=power",
    kExtensions + "weights=logistic weight-covariates=distance,target:log(population)"};

struct Problem {
  Problem(const std::string& settings, std::size_t units, std::size_t steps)
      : options(options_from(kTamePriors + settings)),
        simulation(usable_simulation(options, ring_frame(units, steps), random)),
        spec(options, from_tree(simulation.data)) {}

  Random random{5};
  Configuration options;
  Simulation simulation;
  Spec spec;
};

TEST(Likelihood, MatchesAValueWorkedByHand) {
  Data data = ring_frame(2, 1);
  data.by_unit["population"] = {1, 3};
  data.counts = {4, 10, 3, 0};
  const Spec spec(
      options_from("graph=ring period=4 fix=gamma=0.5,0.25,9 fix=lambda=0.6 fix=migration=0.2"),
      data);
  Random random(1);
  const State state = dispersed_state(spec, random);
  // At t = 1 the sine is 1 and the cosine 0.
  const double first = 0.5 * std::exp(0.75) + 0.6 * (4 + 0.2 * 10),
               second = 1.5 * std::exp(0.75) + 0.6 * (10 + 0.2 * 4);
  EXPECT_NEAR(Likelihood(spec, state).total(), 3 * std::log(first) - first - std::log(6) - second,
              1e-5);
}

TEST(Likelihood, StaysEqualToAFreshOneAsTheChainMoves) {
  for (const std::string& variant : kVariants) {
    for (const std::string more : {" sampler=default", " sampler=published", " kernels=plain"}) {
      Problem problem(variant + more, 7, 37);
      const Spec& spec = problem.spec;
      TwoComponentChain chain(spec, true_state(spec, problem.simulation), schedule(spec),
                              problem.random);
      for (std::size_t step = 0; step < 40; ++step) {
        chain.step({step, 0});
        const double fresh = Process(spec, spec.terms, chain.state())
                                 .log_likelihood(completed_counts(spec, chain.state()));
        ASSERT_NEAR(chain.draw().values.back(), fresh, 1e-3)
            << variant << more << ", step " << step;
      }
    }
  }
}

TEST(Likelihood, FadesLeaveItEqualToAFreshOne) {
  for (const std::string variant : {"", "family=negbin unit-effects lags=3"}) {
    Problem problem(variant, 7, 37);
    const Spec& spec = problem.spec;
    TwoComponentChain chain(spec, true_state(spec, problem.simulation),
                            informed_edge_moves(spec, kNonequilibriumAlone), problem.random);
    for (std::size_t step = 0; step < 40; ++step) {
      chain.step({step, 0});
      const double fresh =
          Process(spec, spec.terms, chain.state()).log_likelihood(spec.data.counts);
      ASSERT_NEAR(chain.draw().values.back(), fresh, 1e-3) << variant << ", step " << step;
    }
  }
}

TEST(Likelihood, AUnitCanChangeSeveralNeighboursAtOnce) {
  const Problem problem("n-edges=0", 7, 37);
  State state = true_state(problem.spec, problem.simulation);
  for (const int other : {1, 2}) state.graph.add_edge(0, other);
  Likelihood likelihood(problem.spec, state);
  likelihood.fits();
  UnitChange change{0, {3, 4, 5}, {1, 2}};
  likelihood.evaluate(change);
  state.graph = Graph(7);
  for (const int other : {3, 4, 5}) state.graph.add_edge(0, other);
  EXPECT_NEAR(change.fit, Likelihood(problem.spec, state).fits()[0], 1e-3);
}

TEST(Likelihood, LargeCountsFallBackToDoublePrecision) {
  const Problem problem("fix=gamma=13,0.1,0.1 fix=lambda=0.3 max-count=1e8 initial-count=1e6", 4,
                        100);
  const State state = true_state(problem.spec, problem.simulation);
  EXPECT_EQ(problem.spec.precision, Precision::kDouble);
  EXPECT_NEAR(Likelihood(problem.spec, state).total(),
              problem.simulation.truth.at("log_likelihood"), 1e-5);
}

TEST(SmoothTarget, GradientsMatchFiniteDifferences) {
  for (const std::string& variant : kVariants) {
    const Problem problem(variant + " kernels=plain", 7, 37);
    Workspace work(problem.spec, true_state(problem.spec, problem.simulation), problem.random);
    work.likelihood.set_power(0.7);
    SmoothTarget target(problem.spec);
    std::vector<double> x = target.enter(work), gradient(x.size());
    target.log_density(work, x, gradient);
    for (std::size_t k = 0; k < x.size(); ++k) {
      std::vector<double> above = x, below = x;
      above[k] += 1e-5;
      below[k] -= 1e-5;
      const double slope =
          (target.log_density(work, above, {}) - target.log_density(work, below, {})) / 2e-5;
      EXPECT_NEAR(gradient[k], slope, 1e-5 * (1 + std::abs(slope)))
          << variant << ", coordinate " << k;
    }
  }
}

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
                  {"sampler=published", "temperatures=3", "unit-effects",
                   "truth=gamma=5,0,0 truth=lambda=0.4 truth=migration=0.3 n-edges=7"});
  for (const std::string& variant : variants) {
    SCOPED_TRACE(variant);
    const Problem problem(variant, 7, 37);
    const TwoComponentModel model(problem.options, problem.spec.data);
    expect_same_when_resumed([&](Random random) { return model.start(random); });
  }
}

TEST(TwoComponentChain, PathsStarsAndFadesInGroupsResumeBitForBit) {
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
