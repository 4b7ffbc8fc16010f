// Posteriors that are known from enumeration, from other samplers, or from hhh4.

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "models/two_component/fixtures.hpp"
#include "models/two_component/model.hpp"

namespace epiweave::two_component {
namespace {

using Start = std::function<std::unique_ptr<Chain>(const Spec&, const Model&)>;

void expect_tiny4_posterior(const Start& start, const std::string& more, RunLength length) {
  const auto exact =
      nlohmann::json::parse(std::ifstream(EPIWEAVE_SOURCE_DIR "/tests/data/tiny4-exact.json"));
  const Configuration options = options_from("fix=gamma=0.3,0.25,0.5 " + more);
  const Spec spec(options, reference_data("tiny4"));
  const TwoComponentModel model(options, spec.data);
  const auto chain = start(spec, model);
  const double weight = 1.0 / static_cast<double>(length.draws);
  const Layout& layout = model.layout();
  const std::size_t at_lambda = layout.offset("lambda_t"),
                    at_count = layout.offset("n_changepoints");
  std::vector<double> means(layout.width()), edges(6), counts(15);
  for (std::size_t step = 0; step < length.warmup + length.draws * length.thin; ++step) {
    chain->step({step, length.warmup});
    if (step < length.warmup || step % length.thin != 0) continue;
    const Draw draw = chain->draw();
    for (std::size_t k = 0; k < means.size(); ++k) means[k] += weight * draw.values[k];
    for (const std::uint32_t pair : draw.members) edges[pair] += weight;
    counts[static_cast<std::size_t>(draw.values[at_count])] += weight;
  }
  EXPECT_NEAR(means[layout.offset("migration")], exact["migration_mean"].get<double>(), 0.01);
  for (std::size_t k = 0; k < 15; ++k) {
    EXPECT_NEAR(means[at_lambda + k], exact["lambda_mean"][k].get<double>(), 0.01)
        << "lambda " << k + 1;
    EXPECT_NEAR(counts[k], exact["n_changepoints_probability"][k].get<double>(), 0.01)
        << k << " change points";
  }
  for (std::size_t pair = 0; pair < 6; ++pair) {
    const std::string name =
        spec.data.units[pair_at(pair).from] + "," + spec.data.units[pair_at(pair).to];
    EXPECT_NEAR(edges[pair], exact["edge_probability"][name].get<double>(), 0.01) << name;
  }
}

std::unique_ptr<Chain> usual_start(const Spec& /*spec*/, const Model& model) {
  return model.start(Random(1));
}

Start start_with(MovePointer (*moves)(const Spec&)) {
  return [moves](const Spec& spec, const Model& /*model*/) {
    Random random(2);
    const State state = dispersed_state(spec, random);
    return std::make_unique<TwoComponentChain>(spec, state, moves(spec), random);
  };
}

TEST(Tiny4, DefaultSampler) {
  expect_tiny4_posterior(usual_start, "", {500, 40000, 1});
}

TEST(Tiny4, PublishedSampler) {
  expect_tiny4_posterior(usual_start, "sampler=published", {5000, 80000, 12});
}

TEST(Tiny4, ReplicaExchange) {
  expect_tiny4_posterior(usual_start, "temperatures=2 lowest-power=0.6", {500, 30000, 1});
}

TEST(Tiny4, TheMovesOfALargeProblem) {
  const auto moves = [](const Spec& spec) {
    return cycle(1, segment_moves(spec, true), hamiltonian_move(spec, true),
                 cycle(3, informed_edge_moves(spec, {.groups = 2})),
                 surrogate_tempering_move(spec));
  };
  // Groups of two units can only flip their one edge. Without the surrogate, the Monte Carlo error
  // of one edge would be 0.006.
  expect_tiny4_posterior(start_with(moves), "", {500, 70000, 1});
}

TEST(Tiny4, PathsBesideOneReplica) {
  const auto moves = [](const Spec& spec) {
    const EdgePlan plan{.path_curvature = -1, .fewest_path_visits = 200};
    return cycle(1, segment_moves(spec, false), hamiltonian_move(spec),
                 cycle(3, informed_edge_moves(spec, plan), surrogate_tempering_move(spec)));
  };
  // Without the replica, the Monte Carlo error of one edge would be near the tolerance.
  expect_tiny4_posterior(start_with(moves), "", {500, 40000, 1});
}

TEST(Tiny4, BlockAndNonequilibriumMovesBesideOneReplica) {
  const auto moves = [](const Spec& spec) {
    return cycle(3, segment_moves(spec, true), hamiltonian_move(spec),
                 informed_edge_moves(spec, {.block_share = 0.5, .least_switch_cost = -1}),
                 surrogate_tempering_move(spec));
  };
  expect_tiny4_posterior(start_with(moves), "", {500, 40000, 1});
}

TEST(Tiny4, SurrogateTemperingAsTheOnlyMoveOnTheGraph) {
  const auto moves = [](const Spec& spec) {
    return cycle(1, segment_moves(spec, false), cycle(2, surrogate_tempering_move(spec, true)));
  };
  expect_tiny4_posterior(start_with(moves), "", {500, 60000, 1});
}

void expect_cities15_posterior(const Start& start, std::size_t steps) {
  const Configuration options =
      options_from("fix=gamma=1.151293,0.25,0.75 fix=lambda=0.35,0.6,0.35 fix=changepoints=39,49");
  const Spec spec(options, reference_data("cities15"));
  const TwoComponentModel model(options, spec.data);
  DrawsInMemory draws;
  draws.by_chain.push_back(sample(*start(spec, model), {300, steps, 1}));
  const std::vector<double> edges = trace(model, draws, "n_edges")[0],
                            migration = trace(model, draws, "migration")[0];
  // Four standard errors at an ESS of 2,000, and the rounding of the reference.
  EXPECT_NEAR(sample_mean(edges), 21.8, 0.65);
  EXPECT_NEAR(std::sqrt(sample_variance(edges)), 6.6, 0.65);
  EXPECT_NEAR(sample_mean(migration), 0.125, 0.0037);
  EXPECT_NEAR(std::sqrt(sample_variance(migration)), 0.036, 0.0037);
}

TEST(Cities15, MatchesThreeOtherSamplers) {
  expect_cities15_posterior(usual_start, 6000);
}

TEST(Cities15, ShortPathsInGroupsMatchThem) {
  const auto moves = [](const Spec& spec) {
    return cycle(4, hamiltonian_move(spec, true), informed_edge_moves(spec, {.groups = 2}));
  };
  expect_cities15_posterior(start_with(moves), 30000);
}

template <int kGroups>
MovePointer paths_at_pace(const Spec& spec) {
  EdgePlan plan = kPathsAlone;
  plan.groups = kGroups;
  plan.path_pace = 2;
  return cycle(2, hamiltonian_move(spec, true), informed_edge_moves(spec, plan));
}

TEST(Cities15, PathsAloneMatchThem) {
  expect_cities15_posterior(start_with(paths_at_pace<1>), 30000);
}

TEST(Cities15, PathsInGroupsMatchThem) {
  expect_cities15_posterior(start_with(paths_at_pace<2>), 40000);
}

TEST(Cities15, NodeBlocksAloneMatchThem) {
  const auto moves = [](const Spec& spec) {
    return cycle(4, hamiltonian_move(spec), informed_edge_moves(spec, kNodeBlocksAlone));
  };
  expect_cities15_posterior(start_with(moves), 6000);
}

TEST(Dip, AChainFindsADeepDipInOverdispersedCountsThatWarmUpMissed) {
  const std::string fixed = "graph=none family=negbin fix=overdispersion=0.3 fix=gamma=0,0,0 ";
  Random random(1);
  const Simulation simulation = usable_simulation(
      options_from(fixed + "truth=changepoints=9,10 truth=lambda=0.95,0.35,0.95 initial-count=100"),
      ring_frame(600, 20), random);
  const Spec spec(options_from(fixed), from_tree(simulation.data));
  State start = dispersed_state(spec, random);
  start.parameters.lambda = {{}, {0.9}};
  TwoComponentChain chain(spec, start, segment_moves(spec, true), random);
  sample(chain, {0, 100, 1});
  // Five posterior standard deviations.
  EXPECT_NEAR(chain.state().parameters.lambda.by_time(20)[9], 0.35, 0.05);
}

TEST(Outbreak, EveryChainFindsTheGraphThatALargeOutbreakPins) {
  const Configuration options = options_from(
      "truth=gamma=1,0,0 truth=changepoints=100,125 truth=lambda=0.35,0.75,0.25 "
      "truth=migration=0.25 n-edges=16");
  Random random(1);
  const Simulation simulation = usable_simulation(options, ring_frame(15, 198), random);
  const TwoComponentModel model(options, from_tree(simulation.data));
  ASSERT_GT(std::ranges::max(from_tree(simulation.data).counts), 1000);
  // The truth is like one more draw, and wrong graphs fall short by hundreds.
  for (const auto& chain : trace(model, sample(model, 4, {500, 50, 1}), "log_likelihood_total"))
    EXPECT_NEAR(sample_mean(chain), simulation.truth.at("log_likelihood"), 15);
}

class RealData : public testing::Test {
 protected:
  void SetUp() override {
    const char* given = std::getenv("EPIWEAVE_SHARED");
    folder_ = std::string(given != nullptr ? given : EPIWEAVE_SOURCE_DIR "/../shared") + "/data/";
    if (!std::filesystem::exists(folder_)) GTEST_SKIP() << "no real data in " << folder_;
  }

  /// Reads `files`, given as option and path.
  Data read(Options& options, const std::map<std::string, std::string>& files) const {
    for (const auto& [option, path] : files) options.set(option, folder_ + path);
    std::vector<std::string> notes;
    return read_data(options, notes);
  }

  std::string folder_;
};

TEST_F(RealData, LambdaRisesAboveOneWhenTheEhecOutbreakStarts) {
  Configuration options = options_from("");
  const Data data = read(options, {{"counts", "classic/ehec-nrw.csv"}});
  const TwoComponentModel model(options, data);
  const Tree derived = model.derive(sample(model, 2, {500, 1000, 1}), Random(1));
  const auto& times = derived.at("infectivity", "time").texts;
  // The lower end of the interval, not the mean: week 18 had no case, so the data say nothing of
  // lambda in week 19, which is as likely to belong to the outbreak's segment as not.
  const auto& lambda = derived.at("infectivity", "lambda_low").numbers;
  auto t = std::ranges::find(times, "2011-W01") - times.begin();
  while (lambda.at(t) <= 1) ++t;
  EXPECT_TRUE(times[t] == "2011-W20" || times[t] == "2011-W21") << times[t];
}

TEST_F(RealData, SalmonellaAgreesWithHhh4) {
  Configuration options = options_from("family=negbin period=52 holdout=52 fix=changepoints=none");
  const Data data = read(options, {{"counts", "germany/salmonella.csv"},
                                   {"units", "germany/districts.csv"},
                                   {"graph", "germany/borders.csv"}});
  const TwoComponentModel model(options, data);
  DrawsInMemory draws = sample(model, 1, {60, 200, 1});
  for (const auto& [name, element, estimate, error] :
       {std::tuple{"lambda", 0, 0.2878, 0.0024}, std::tuple{"migration", 0, 0.1789, 0.003},
        std::tuple{"gamma", 0, -0.3159, 0.0069}, std::tuple{"gamma", 1, -0.3288, 0.0066},
        std::tuple{"gamma", 2, -0.3058, 0.0064}, std::tuple{"overdispersion", 0, 0.3947, 0.0078}}) {
    EXPECT_NEAR(sample_mean(trace(model, draws, name, element)[0]), estimate, error)
        << name << element;
  }
  draws.by_chain[0].resize(20);
  const Tree derived = model.derive(draws, Random(1));
  EXPECT_NEAR(derived.at("holdout", "log_score").numbers[0], 1.1504, 0.002);
  EXPECT_NEAR(derived.at("holdout", "rps").numbers[0], 0.5157, 0.002);
}

}  // namespace
}  // namespace epiweave::two_component
