#include <gtest/gtest.h>

#include <algorithm>

#include "graph/generators.hpp"
#include "models/outbreak/branching.hpp"
#include "models/outbreak/network_sir.hpp"

namespace epiweave {
namespace {

template <class Simulate>
OutbreakSummary repeat(int replicates, const Simulate& simulate) {
  Random random(1);
  std::vector<OutbreakRun> runs(replicates);
  for (OutbreakRun& run : runs) run = simulate(random);
  return summarise_outbreaks(runs);
}

template <class Process>
OutbreakSummary replicate(int replicates, const Process& process) {
  return repeat(replicates, [&](Random& random) { return process.simulate(random); });
}

void expect_within_error(SimulatedMean simulated, double expected) {
  EXPECT_NEAR(simulated.mean, expected, 4 * simulated.se);
}

TEST(Branching, MeanOutbreakSizeIsTheGeometricSeries) {
  for (const double r0 : {0.5, 0.95}) {
    for (const double overdispersion : {0.0, 2.0}) {
      const BranchingProcess process{.r0 = r0, .overdispersion = overdispersion};
      const OutbreakSummary summary = replicate(100000, process);
      expect_within_error(summary.size, 1 / (1 - r0));
      EXPECT_DOUBLE_EQ(process.theory().size, 1 / (1 - r0));
      EXPECT_EQ(summary.extinction.mean, 1);
    }
  }
}

TEST(Branching, ExtinctionFollowsTheGeneratingFunction) {
  EXPECT_NEAR(BranchingProcess{.r0 = 2}.theory().extinction, 0.2031878699, 1e-9);
  // Geometric offspring die out with probability 1 / R0 for each first case.
  const BranchingProcess geometric{.r0 = 2, .overdispersion = 1, .initial = 2};
  EXPECT_NEAR(geometric.theory().extinction, 0.25, 1e-12);
  for (const BranchingProcess& process :
       {BranchingProcess{.r0 = 2}, geometric, BranchingProcess{.r0 = 2.5, .overdispersion = 6}}) {
    const OutbreakSummary summary = replicate(20000, process);
    expect_within_error(summary.extinction, process.theory().extinction);
    expect_within_error(summary.size_if_extinct, process.theory().size_if_extinct);
  }
  const BranchingProcess cut{.r0 = 1.2, .initial = 3, .generations = 4};
  expect_within_error(replicate(20000, cut).extinction, cut.theory().extinction);
  expect_within_error(replicate(20000, cut).size, cut.theory().size);
}

/// The process as it is published: every node, in every step.
OutbreakRun step_every_node(const NetworkSir& sir, Random& random) {
  std::string state(sir.graph.nodes(), 'S');
  state[sir.starts[0]] = 'I';
  OutbreakRun run{.size = 1};
  for (int step = 1; step * sir.time_step <= sir.end_time && !run.finished; ++step) {
    const std::string before = state;
    for (int node = 0; node < sir.graph.nodes(); ++node) {
      double contacts = 0;
      for (const int other : sir.graph.neighbours(node)) contacts += before[other] == 'I' ? 1 : 0;
      const double rate = before[node] == 'S' ? contacts * sir.beta : sir.gamma;
      if (before[node] == 'R' || !random.bernoulli(1 - std::exp(-sir.time_step * rate))) continue;
      state[node] = before[node] == 'S' ? 'I' : 'R';
      run.size += before[node] == 'S' ? 1 : 0;
    }
    run.duration = step * sir.time_step;
    run.finished = state.find('I') == std::string::npos;
  }
  run.extinct = run.finished && run.size - 1 < sir.major_share * sir.graph.nodes();
  return run;
}

TEST(NetworkSir, HasTheLawOfSteppingEveryNode) {
  for (const double end_time : {2.0, 1000.0}) {
    const NetworkSir sir{.graph = grid_graph(12).graph,
                         .beta = 0.9,
                         .time_step = 0.5,
                         .end_time = end_time,
                         .starts = {1},
                         .major_share = 0.2};
    const OutbreakSummary fast = replicate(20000, sir);
    const OutbreakSummary plain =
        repeat(20000, [&](Random& random) { return step_every_node(sir, random); });
    for (const auto member :
         {&OutbreakSummary::size, &OutbreakSummary::duration, &OutbreakSummary::extinction}) {
      EXPECT_NEAR((fast.*member).mean, (plain.*member).mean,
                  4 * std::hypot((fast.*member).se, (plain.*member).se));
    }
  }
}

TEST(NetworkSir, InContinuousTimeAnEdgeTransmitsWithItsShareOfTheRates) {
  const NetworkSir sir{.graph = grid_graph(2).graph, .beta = 3, .gamma = 2, .time_step = 0};
  expect_within_error(replicate(20000, sir).size, 1.6);
}

TEST(NetworkSir, ExtinctionOnARandomGraphFollowsTheory) {
  Random random(2);
  const NetworkSir sir{.graph = erdos_renyi_graph(1500, 4.0 / 1500, random)};
  expect_within_error(replicate(3000, sir).extinction, sir.theory().extinction);
}

}  // namespace
}  // namespace epiweave
