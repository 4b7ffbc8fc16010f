// With the likelihood off, each family of moves on its own must return the prior.

#include <cmath>

#include "models/two_component/fixtures.hpp"

namespace epiweave::two_component {
namespace {

struct Expectation {
  std::string name;
  std::function<double(const State&)> value;
  double mean;
};

void expect_prior(const std::string& settings, const std::function<MovePointer(const Spec&)>& moves,
                  const std::vector<Expectation>& expectations, std::size_t steps = 20000,
                  const std::optional<Graph>& graph = std::nullopt) {
  constexpr std::size_t kWarmup = 300;
  const Spec spec(options_from("prior-only " + settings), ring_frame(5, 9));
  Random random(3);
  State start = dispersed_state(spec, random);
  if (graph) start.graph = *graph;
  TwoComponentChain chain(spec, start, moves(spec), random);
  std::vector<std::vector<double>> traces(expectations.size());
  for (std::size_t step = 0; step < kWarmup + steps; ++step) {
    chain.step({step, kWarmup});
    for (std::size_t k = 0; k < traces.size() && step >= kWarmup; ++k)
      traces[k].push_back(expectations[k].value(chain.state()));
  }
  for (std::size_t k = 0; k < traces.size(); ++k) {
    EXPECT_TRUE(mean_matches(traces[k], expectations[k].mean)) << expectations[k].name;
  }
}

std::vector<Expectation> operator+(std::vector<Expectation> a, const std::vector<Expectation>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

std::vector<Expectation> moments(const std::string& name,
                                 const std::function<double(const State&)>& value, double mean,
                                 double variance) {
  return {
      {name, value, mean},
      {name + " variance", [=](const State& s) { return std::pow(value(s) - mean, 2); }, variance}};
}

std::vector<Expectation> block_moments(Block block, std::size_t k, double mean, double variance) {
  return moments(
      "block " + std::to_string(block),
      [=](const State& s) { return s.parameters.values[block][k]; }, mean, variance);
}

std::vector<Expectation> gamma_prior() {
  return block_moments(kGamma, 0, 0, 9) + block_moments(kGamma, 2, 0, 9);
}
std::vector<Expectation> migration_prior() {
  return block_moments(kMigration, 0, 0.5, 1.0 / 12);
}
std::vector<Expectation> lambda_prior(double mean = 1, double variance = 1) {
  return moments(
             "first lambda", [](const State& s) { return s.parameters.lambda.levels.front(); },
             mean, variance) +
         moments(
             "last lambda", [](const State& s) { return s.parameters.lambda.levels.back(); }, mean,
             variance);
}

/// Poisson or geometric with this mean, cut at 8, on 8 places.
std::vector<Expectation> changepoint_prior(double rate, bool geometric = false) {
  double total = 0, mean = 0, square = 0, weight = 1;
  for (int k = 0; k <= 8; ++k) {
    total += weight;
    mean += k * weight;
    square += k * k * weight;
    weight *= rate / (geometric ? rate + 1 : k + 1);
  }
  mean /= total;
  const auto at = [](std::size_t place) {
    return [=](const State& s) {
      return static_cast<double>(std::ranges::count(s.parameters.lambda.changepoints, place));
    };
  };
  return moments(
             "change points",
             [](const State& s) {
               return static_cast<double>(s.parameters.lambda.changepoints.size());
             },
             mean, square / total - mean * mean) +
         std::vector<Expectation>{
             {"at 1", at(1), mean / 8}, {"at 4", at(4), mean / 8}, {"at 8", at(8), mean / 8}};
}

Expectation linked(int a, int b, double probability) {
  return {"edge", [=](const State& s) { return s.graph.has_edge(a, b) ? 1.0 : 0.0; }, probability};
}

/// Uniform on 0..10.
std::vector<Expectation> edge_prior() {
  return moments(
             "edges", [](const State& s) { return static_cast<double>(s.graph.edge_count()); }, 5,
             10) +
         std::vector{linked(0, 1, 0.5), linked(2, 4, 0.5)};
}

Graph graph_of(const std::vector<Edge>& edges) {
  Graph graph(5);
  for (const Edge& edge : edges) graph.add_edge(edge.from, edge.to);
  return graph;
}

TEST(Prior, RandomWalks) {
  expect_prior(
      "", [](const Spec& s) { return walk_move(s, kGamma); }, gamma_prior());
  expect_prior(
      "", [](const Spec& s) { return walk_move(s, kMigration); }, migration_prior());
  expect_prior("fix=changepoints=4", lambda_walk_move, lambda_prior());
}

TEST(Prior, ShiftsPlaceChangePointsUniformly) {
  const auto first = [](const State& s) {
    return static_cast<double>(s.parameters.lambda.changepoints[0]);
  };
  // The smaller of two places among 8.
  expect_prior("fix=lambda=1,2,3", shift_move, moments("first", first, 3, 3));
}

TEST(Prior, BirthAndDeath) {
  // With one segment they cannot change lambda, so the level's own walk joins in.
  const auto moves = [](const Spec& s) {
    return cycle(3, birth_death_move(s), lambda_walk_move(s));
  };
  expect_prior("", moves, changepoint_prior(2) + lambda_prior());
  expect_prior("prior=changepoints=7 prior=lambda=3,2", moves,
               changepoint_prior(7) + lambda_prior(1.5, 0.75));
}

TEST(Prior, Windows) {
  const auto moves = [](const Spec& s) { return segment_moves(s, false); };
  expect_prior("", moves, changepoint_prior(2) + lambda_prior());
  expect_prior("prior=changepoints=7 prior=lambda=3,2", moves,
               changepoint_prior(7) + lambda_prior(1.5, 0.75));
}

TEST(Prior, Hamiltonian) {
  const auto expected =
      gamma_prior() + migration_prior() + lambda_prior() + block_moments(kOverdispersion, 0, 1, 1);
  expect_prior(
      "family=negbin fix=changepoints=none", [](const Spec& s) { return hamiltonian_move(s); },
      expected);
}

TEST(Prior, HamiltonianInTurns) {
  expect_prior(
      "lags=3 prior=lag_decay=2,4 fix=changepoints=none",
      [](const Spec& s) { return hamiltonian_move(s, true); },
      gamma_prior() + migration_prior() + block_moments(kLagDecay, 0, 1.0 / 3, 8.0 / 252));
}

TEST(Prior, EdgesComeAndGo) {
  expect_prior(
      "", [](const Spec& s) { return add_delete_move(s, 5); }, edge_prior());
  expect_prior(
      "", [](const Spec& s) { return cycle(5, flip_move(s)); }, edge_prior());
  for (const int groups : {1, 2}) {
    expect_prior(
        "", [&](const Spec& s) { return informed_edge_moves(s, {.groups = groups}); },
        edge_prior());
  }
}

void expect_edge_prior(EdgePlan plan, int groups) {
  plan.groups = groups;
  expect_prior(
      "", [&](const Spec& s) { return informed_edge_moves(s, plan); }, edge_prior());
}

TEST(Prior, Paths) {
  for (const int groups : {1, 2}) expect_edge_prior(kPathsAlone, groups);
}

TEST(Prior, NodeBlocks) {
  for (const int groups : {1, 4}) expect_edge_prior(kNodeBlocksAlone, groups);
}

TEST(Prior, NonequilibriumMoves) {
  for (const int groups : {1, 4}) expect_edge_prior(kNonequilibriumAlone, groups);
}

TEST(Prior, SurrogateTempering) {
  for (const bool several : {false, true}) {
    const auto moves = [&](const Spec& s) { return surrogate_tempering_move(s, several); };
    expect_prior("", moves, edge_prior() + migration_prior(), 5000);
  }
}

TEST(Prior, RewiresVisitAllGraphsOfOneSizeEqually) {
  const auto hub = [](const State& s) { return static_cast<double>(s.graph.degree(0)); };
  // The degree is hypergeometric: 3 edges among 10 pairs, of which 4 touch the unit.
  const auto expected =
      std::vector{linked(0, 1, 0.3), linked(3, 4, 0.3)} + moments("degree", hub, 1.2, 0.56);
  const Graph star = graph_of({{0, 1}, {0, 2}, {0, 3}});
  expect_prior("", rewire_move, expected, 20000, star);
}

TEST(Prior, SwapsVisitAllGraphsWithTheSameDegreesEqually) {
  // Degrees 2, 2, 2, 1, 1: six paths from 3 to 4, and a triangle beside the edge 3-4.
  const std::vector expected{linked(3, 4, 1.0 / 7), linked(0, 3, 2.0 / 7), linked(0, 1, 5.0 / 7)};
  const Graph path = graph_of({{3, 0}, {0, 1}, {1, 2}, {2, 4}});
  expect_prior("", swap_move, expected, 20000, path);
}

TEST(Prior, Hierarchies) {
  expect_prior(
      "unit-effects prior=unit_sd=gamma(4,8)",
      [](const Spec& s) { return cycle(1, effect_spread_moves(s), hamiltonian_move(s)); },
      block_moments(kUnitSd, 0, 0.5, 1.0 / 16) + block_moments(kUnitEffect, 1, 0, 0.25 + 1.0 / 16),
      10000);
  const auto levels = [](const Spec& s) {
    return cycle(1, lambda_hierarchy_move(s), segment_moves(s, true));
  };
  expect_prior("hierarchical-lambda", levels,
               block_moments(kLambdaMean, 0, 0.5, 0.125) + block_moments(kLambdaShape, 0, 10, 50));
  expect_prior("hierarchical-changepoints prior=changepoints=3", levels,
               changepoint_prior(3, true) + lambda_prior());
  // A level's variance is E(mean^2) / shape + Var(mean).
  expect_prior("hierarchical-lambda-mean prior=lambda=3,1", levels,
               block_moments(kLambdaMean, 0, 0.5, 0.125) + lambda_prior(0.5, 0.375 / 3 + 0.125));
  expect_prior(
      "edge-covariates=distance prior=edge_density=2,4",
      [](const Spec& s) { return cycle(1, edge_coefficient_move(s), informed_edge_moves(s, {})); },
      block_moments(kEdgeDensity, 0, 1.0 / 3, 8.0 / 252) + block_moments(kEdgeCoefficient, 0, 0, 4),
      10000);
}

TEST(Prior, WholeSamplers) {
  const auto expected =
      gamma_prior() + migration_prior() + lambda_prior() + changepoint_prior(2) + edge_prior();
  expect_prior("", schedule, expected, 5000);
  expect_prior("sampler=published", schedule, expected, 40000);
}

}  // namespace
}  // namespace epiweave::two_component
