// The state that data were simulated from is a draw from their posterior. So a tuned chain that is
// put there stays in the posterior, and over many data sets no statistic may drift (Geweke 2004).
// This needs no convergence, and so tests every move with the likelihood on, quickly.

#include <cmath>

#include "models/two_component/fixtures.hpp"

namespace epiweave::two_component {
namespace {

/// Returns how often each move was accepted.
std::map<std::string, double> expect_no_drift(
    const std::string& settings, const std::function<MovePointer(const Spec&)>& moves = schedule,
    std::size_t replicates = 300) {
  constexpr std::size_t kWarmup = 15, kSteps = 10;
  const Configuration options = options_from(kTamePriors + settings);
  Data frame = frame_for(settings, 8, 24);
  for (int t = 0; t <= 24; ++t) frame.by_time["holiday"].push_back(t % 5 == 0 ? 1 : 0);
  Random random(4);
  std::map<std::string, std::vector<double>> drifts;
  std::map<std::string, double> accepted;
  for (std::size_t replicate = 0; replicate < replicates; ++replicate) {
    const Simulation simulation = usable_simulation(options, frame, random);
    const Spec spec(options, from_tree(simulation.data));
    State start = dispersed_state(spec, random);
    TwoComponentChain chain(spec, start, moves(spec), Random(random()));
    for (std::size_t step = 0; step < kWarmup; ++step) chain.step({step, kWarmup});
    chain.workspace().state = true_state(spec, simulation);
    chain.workspace().reset();
    const Draw before = chain.draw();
    for (std::size_t step = 0; step < kSteps; ++step) chain.step({kWarmup + step, kWarmup});
    const Draw after = chain.draw();
    for (const MoveTally& tally : chain.tallies()) accepted[tally.name] += tally.accepted;
    auto quantities = Recorder(spec).layout().monitored();
    quantities.emplace_back("log_likelihood", after.values.size() - 1);
    for (const auto& [name, place] : quantities) {
      if (!name.starts_with("imputed["))
        drifts[name].push_back(after.values[place] - before.values[place]);
    }
  }
  for (const auto& [name, drift] : drifts) {
    const double error = std::sqrt(sample_variance(drift) / static_cast<double>(drift.size()));
    EXPECT_GT(error, 0) << name << " never moves";
    EXPECT_NEAR(sample_mean(drift), 0, 4 * error) << name;
  }
  return accepted;
}

TEST(Invariance, DefaultModel) {
  expect_no_drift("");
}

TEST(Invariance, PublishedSamplerWithExtensions) {
  expect_no_drift(kExtensions + "sampler=published edge-covariates=distance");
}

TEST(Invariance, InferredGraphWithExtensions) {
  expect_no_drift(kExtensions + "edge-covariates=distance,population");
}

const std::string kOnlyEffectsAndGraph =
    "unit-effects fix=unit_sd=0.7 fix=gamma=1,0,0 fix=lambda=0.4 fix=migration=0.3 "
    "fix=time_coefficient=0";

TEST(Invariance, GroupsWithCompensatedEffects) {
  expect_no_drift(kOnlyEffectsAndGraph, [](const Spec& spec) {
    return cycle(4, informed_edge_moves(spec, {.groups = 2}));
  });
}

TEST(Invariance, PathsWithCompensatedEffects) {
  expect_no_drift(kOnlyEffectsAndGraph, [](const Spec& spec) {
    return cycle(4, informed_edge_moves(spec, kPathsAlone));
  });
}

TEST(Invariance, PathsInTurnsWithExtensions) {
  expect_no_drift(kExtensions + "edge-covariates=distance", [](const Spec& spec) {
    return cycle(1, segment_moves(spec, true), effect_spread_moves(spec),
                 lambda_hierarchy_move(spec), imputation_move(spec),
                 cycle(3, hamiltonian_move(spec, true), edge_coefficient_move(spec),
                       informed_edge_moves(spec, kPathsAlone)));
  });
}

TEST(Invariance, BlockAndNonequilibriumMovesWithExtensions) {
  expect_no_drift(kExtensions + "edge-covariates=distance", [](const Spec& spec) {
    return cycle(2, imputation_move(spec), segment_moves(spec, true), effect_spread_moves(spec),
                 lambda_hierarchy_move(spec), hamiltonian_move(spec, true),
                 edge_coefficient_move(spec),
                 informed_edge_moves(spec, {.block_share = 0.5, .least_switch_cost = -1}));
  });
}

// large_table_test.cpp fixes the spreads and the change points. Here all is free.
TEST(Invariance, TheScheduleOfALargeTableWithExtensions) {
  const std::string settings = kExtensions + "edge-covariates=distance,population";
  const SamplerPlan plan(Spec(options_from(settings), ring_frame(411, 50)));
  expect_no_drift(settings, [&](const Spec& spec) { return planned_schedule(spec, plan); });
}

TEST(Invariance, SurrogateTemperingWithExtensions) {
  expect_no_drift(kExtensions + "edge-covariates=distance", [](const Spec& spec) {
    return cycle(1, cycle(2, surrogate_tempering_move(spec, true)), schedule(spec));
  });
}

TEST(Invariance, CovariatesByUnitAndTime) {
  expect_no_drift("covariates unit-effects");
}

TEST(Invariance, InferredGraphWithTermsByUnitAndTime) {
  expect_no_drift("family=negbin missing-share=0.1 lags=2 " + kUnitTerms + kTimeTerms);
}

TEST(Invariance, ShocksWithOffsetsAndUnitOverdispersion) {
  expect_no_drift("family=negbin shocks " + kUnitTerms);
}

TEST(Invariance, ShocksThatScaleWithSizeUnderAMetricOfStiffCells) {
  expect_no_drift("shocks size-scaling graph=none fix=lambda=0.1 prior=gamma[0]=4,0.3",
                  [](const Spec& spec) { return field_move(spec, 0.01); });
}

TEST(Invariance, TheNationalShock) {
  expect_no_drift("shocks family=negbin graph=none fix=lambda=0.3", [](const Spec& spec) {
    return cycle(1, field_move(spec), cycle(8, national_move(spec), national_parameter_move(spec)));
  });
}

TEST(Invariance, History) {
  expect_no_drift(kHistory, [](const Spec& spec) {
    return cycle(1, schedule(spec), cycle(3, effect_spread_moves(spec)));
  });
}

TEST(Invariance, ShocksWithExtensions) {
  expect_no_drift(kExtensions + "shocks covariates edge-covariates=distance,population", schedule,
                  900);
}

TEST(Invariance, ChangePointsCompensatedByShocks) {
  expect_no_drift("shocks graph=none prior=changepoints=4", [](const Spec& spec) {
    return cycle(1, field_move(spec),
                 compensated(spec, cycle(15, birth_death_move(spec), shift_move(spec))));
  });
}

TEST(Invariance, WindowsAndLevelsCompensatedByShocks) {
  expect_no_drift("shocks graph=none prior=changepoints=4", [](const Spec& spec) {
    return cycle(1, field_move(spec),
                 compensated(spec, cycle(3, compensated_segment_moves(spec, true))));
  });
}

TEST(Invariance, LevelsThatAreTightEnoughToReflect) {
  expect_no_drift(
      "shocks graph=none prior=changepoints=2 prior=gamma[0]=4,0.3", [](const Spec& spec) {
        return cycle(1, field_move(spec),
                     compensated(spec, cycle(3, compensated_segment_moves(spec, true))));
      });
}

TEST(Invariance, TheScheduleOfRareCountsWithALearnedPriorOfLambda) {
  const std::string settings =
      "shocks graph=none prior=changepoints=4 hierarchical-lambda-mean hierarchical-changepoints";
  SamplerPlan plan(Spec(options_from(settings), ring_frame(411, 50)));
  plan.rare = true;
  expect_no_drift(settings, [&](const Spec& spec) { return planned_schedule(spec, plan); });
}

template <bool kWithDrifts>
MovePointer edges_in_blocks(const Spec& spec) {
  return cycle(
      1, segment_moves(spec, true), field_move(spec),
      with_local_shocks(spec, cycle(6, sparse_edge_move(spec)), kWithDrifts ? 1e-6 : HUGE_VAL));
}

TEST(Invariance, EdgesInBlocksWithTheirShocks) {
  expect_no_drift(
      "shocks size-scaling unit-effects fix=unit_sd=0.5 prior=edge_weight=lognormal(-1.8,0.3)",
      edges_in_blocks<false>);
}

TEST(Invariance, EdgesInBlocksWithTheirDriftsAndNoLocalTerm) {
  expect_no_drift(
      "shocks unit-effects fix=unit_sd=0.5 fix=local_sd=0 prior=edge_weight=lognormal(-1.8,0.3)",
      edges_in_blocks<true>);
}

TEST(Invariance, EdgesInBlocksWithoutEffectsOrANationalShock) {
  expect_no_drift(
      "shocks covariates fix=national_sd=0 fix=national_drift=0 fix=national_persistence=0.5 "
      "prior=edge_weight=lognormal(-1.8,0.3)",
      edges_in_blocks<true>);
}

TEST(Invariance, EdgesInBlocksAtCountsThatCallForRewires) {
  const auto tallies = expect_no_drift(
      "shocks unit-effects fix=unit_sd=0.5 prior=gamma[0]=4,0.3 edge-covariates=distance "
      "prior=edge_weight=lognormal(-2.1,0.2)",
      [](const Spec& spec) {
        return cycle(1, edges_in_blocks<true>(spec), edge_coefficient_move(spec));
      });
  EXPECT_GT(tallies.at("edge_rewire"), 1000);
}

TEST(Invariance, SweepsWithAndWithoutBlocksInTurn) {
  expect_no_drift("shocks unit-effects fix=unit_sd=0.5 prior=edge_weight=lognormal(-1.8,0.3)",
                  [](const Spec& spec) {
                    MovePointer turns = cycle(8, sparse_edge_move(spec, 0.5));
                    return cycle(1, segment_moves(spec, true), field_move(spec),
                                 with_local_shocks(spec, std::move(turns), 1e-6));
                  });
}

TEST(Invariance, LocalPaths) {
  expect_no_drift(
      "shocks family=negbin size-scaling graph=none fix=lambda=0.1", [](const Spec& spec) {
        return cycle(1, field_move(spec), with_local_shocks(spec, cycle(4, local_move(spec))));
      });
}

TEST(Invariance, LocalPathsThatScaleTheOtherShocks) {
  const auto tallies =
      expect_no_drift("shocks size-scaling graph=none fix=lambda=0.1 prior=local_sd=gamma(30,45)",
                      [](const Spec& spec) {
                        return cycle(1, field_move(spec),
                                     with_local_shocks(spec, cycle(4, local_move(spec, true))));
                      });
  EXPECT_GT(tallies.at("local_shocks"), 1000);
}

TEST(Invariance, SparseEdgesGivenTheShocks) {
  expect_no_drift("shocks unit-effects fix=unit_sd=0.7 prior=edge_weight=lognormal(-2.1,0.4)",
                  [](const Spec& spec) {
                    return cycle(1, segment_moves(spec, true), field_move(spec),
                                 cycle(8, sparse_edge_move(spec)));
                  });
}

TEST(Invariance, PowerLawWithExtensions) {
  expect_no_drift(kExtensions + "graph=ring weights=power-law lag-shape=power");
}

TEST(Invariance, LogisticWeightsWithExtensions) {
  expect_no_drift(kExtensions + "weights=logistic weight-covariates=gravity,source:income");
}

TEST(Invariance, ImputationAlone) {
  expect_no_drift(
      "graph=ring lags=2 missing-share=0.4 fix=lag_decay=0.5 fix=gamma=0,0,0 fix=lambda=0.5 "
      "fix=migration=0.4 fix=time_coefficient=0");
}

}  // namespace
}  // namespace epiweave::two_component
