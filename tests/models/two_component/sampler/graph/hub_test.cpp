// Edge moves that carry the unit effects with them, on four units of which one is a hub. Given the
// graph the units are independent, so the posterior is a sum over 64 graphs of integrals in one
// dimension.

#include <cmath>
#include <numeric>

#include "models/two_component/fixtures.hpp"

namespace epiweave::two_component {
namespace {

constexpr int kUnits = 4;
constexpr std::uint32_t kPairs = 6;
constexpr double kSpread = 0.7;

struct Means {
  std::array<double, kPairs> edges{};
  std::array<double, kUnits> effects{};
};

Means exact_means(const Spec& spec, State state) {
  Means means;
  double total = 0;
  const double reference = Likelihood(spec, state).total();
  for (std::uint32_t bits = 0; bits < 1U << kPairs; ++bits) {
    std::vector<std::uint32_t> pairs;
    for (std::uint32_t pair = 0; pair < kPairs; ++pair) {
      if ((bits >> pair & 1) != 0) pairs.push_back(pair);
    }
    state.graph = Graph(kUnits, pairs);
    std::array<double, kUnits> masses{}, moments{};
    for (int node = -100; node <= 100; ++node) {
      const double z = node / 20.0;
      state.parameters.values[kUnitEffect].assign(kUnits, z * kSpread);
      const Likelihood likelihood(spec, state);
      const std::vector<double>& fits = likelihood.fits();
      const double shift = likelihood.total() - std::reduce(fits.begin(), fits.end()) - reference;
      for (int i = 0; i < kUnits; ++i) {
        const double mass = std::exp(fits[i] + shift / kUnits - z * z / 2);
        masses[i] += mass;
        moments[i] += mass * z * kSpread;
      }
    }
    // Every graph has the same prior.
    const double weight = std::reduce(masses.begin(), masses.end(), 1.0, std::multiplies());
    total += weight;
    for (const std::uint32_t pair : pairs) means.edges[pair] += weight;
    for (int i = 0; i < kUnits; ++i) means.effects[i] += weight * moments[i] / masses[i];
  }
  for (double& mean : means.edges) mean /= total;
  for (double& mean : means.effects) mean /= total;
  return means;
}

void expect_exact_posterior(EdgePlan plan, std::size_t steps) {
  constexpr std::size_t kWarmup = 300;
  const Configuration options = options_from(
      "family=negbin unit-effects period=12 fix=unit_sd=0.7 fix=overdispersion=0.2 "
      "fix=gamma=1,0.3,0 fix=lambda=0.4 fix=changepoints=none fix=migration=0.25 "
      "fix=edge_density=0.5");
  Data frame = ring_frame(kUnits, 12);
  frame.by_unit["population"] = {5, 2, 1, 1};
  Random random(1);
  const Simulation simulation = usable_simulation(options, frame, random);
  const Spec spec(options, from_tree(simulation.data));
  const State truth = true_state(spec, simulation);
  TwoComponentChain chain(
      spec, truth, cycle(1, hamiltonian_move(spec), cycle(3, informed_edge_moves(spec, plan))),
      random);
  std::array<std::vector<double>, kPairs> edges;
  std::array<std::vector<double>, kUnits> effects;
  for (std::size_t step = 0; step < kWarmup + steps; ++step) {
    chain.step({step, kWarmup});
    if (step < kWarmup) continue;
    for (std::uint32_t pair = 0; pair < kPairs; ++pair)
      edges[pair].push_back(chain.state().graph.has_edge(pair_at(pair).from, pair_at(pair).to) ? 1
                                                                                               : 0);
    for (int i = 0; i < kUnits; ++i)
      effects[i].push_back(chain.state().parameters.values[kUnitEffect][i]);
  }
  const Means exact = exact_means(spec, truth);
  for (std::uint32_t pair = 0; pair < kPairs; ++pair) {
    EXPECT_NEAR(exact.edges[pair], 0.5, 0.45) << "pair " << pair << " is too certain to test";
    EXPECT_TRUE(mean_matches(edges[pair], exact.edges[pair])) << "pair " << pair;
  }
  for (int i = 0; i < kUnits; ++i)
    EXPECT_TRUE(mean_matches(effects[i], exact.effects[i])) << "unit " << i;
}

TEST(Hub, ShortPaths) {
  expect_exact_posterior({}, 30000);
}

TEST(Hub, LongPaths) {
  expect_exact_posterior({.path_curvature = -1, .fewest_path_visits = 200}, 15000);
}

TEST(Hub, NodeBlocksAlone) {
  expect_exact_posterior(kNodeBlocksAlone, 30000);
}

TEST(Hub, PathsBesideBlocks) {
  expect_exact_posterior({.block_share = 0.1, .paths_beside_blocks = true}, 20000);
}

TEST(Hub, NonequilibriumMovesAlone) {
  expect_exact_posterior(kNonequilibriumAlone, 30000);
}

}  // namespace
}  // namespace epiweave::two_component
