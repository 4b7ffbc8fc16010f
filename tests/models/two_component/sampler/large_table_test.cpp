// The default sampler on a table that is large enough for the plan that real data get: negative
// binomial counts, unit effects, lags and an inferred graph.
//
// The edge prior allows edges only within quartets of units. Given lambda and migration, quartets
// are independent, and so are units given the graph. The exact posterior is thus a sum over each
// quartet's 64 graphs, with quadrature over the effects, lambda and migration.

#include <cmath>
#include <numeric>

#include "models/two_component/fixtures.hpp"

namespace epiweave::two_component {
namespace {

constexpr int kTableUnits = 96, kQuartets = kTableUnits / 4;
constexpr double kEffectSd = 0.4;

/// Within a quartet, unit i's possible neighbours are i ^ 1, i ^ 2 and i ^ 3, so a set of them is
/// three bits. In this graph every unit has the same set.
Graph matchings(int set) {
  Graph graph(kTableUnits);
  for (int i = 0; i < kTableUnits; ++i) {
    for (int bit = 0; bit < 3; ++bit) {
      if ((set >> bit & 1) != 0 && i < (i ^ (bit + 1))) graph.add_edge(i, i ^ (bit + 1));
    }
  }
  return graph;
}

/// Lambda, migration, the number of edges, each unit's effect, and each quartet's six edges.
constexpr int kFirstEffect = 3, kFirstEdge = kFirstEffect + kTableUnits;
using Quantities = std::array<double, kFirstEdge + 6 * kQuartets>;

Quantities quantities(const State& state) {
  Quantities all{state.parameters.lambda.levels[0], state.parameters.scalar(kMigration),
                 static_cast<double>(state.graph.edge_count())};
  std::ranges::copy(state.parameters.values[kUnitEffect], all.begin() + kFirstEffect);
  for (int k = 0; k < 6 * kQuartets; ++k) {
    const auto [a, b] = pair_at(k % 6);
    all[kFirstEdge + k] = state.graph.has_edge(k / 6 * 4 + a, k / 6 * 4 + b) ? 1 : 0;
  }
  return all;
}

class ExactPosterior {
 public:
  ExactPosterior(const Spec& spec, State state) : state_(std::move(state)), prior_(spec) {
    prior_.update(state_.parameters);
    for (int set = 0; set < 8; ++set) {
      state_.graph = graphs_.emplace_back(matchings(set));
      likelihoods_.push_back(std::make_unique<Likelihood>(spec, state_));
      // Each round draws the nodes closer about the posterior of the effects.
      for (int round = 0; round < 5; ++round) {
        integrate_effects(set);
        for (Integral& integral : integrals_[set])
          integral = {integral.mean, std::max(integral.sd, integral.scale / 4)};
      }
    }
  }

  /// Stores the conditional means, and returns the log posterior of lambda and migration.
  double given(double lambda, double migration, Quantities& means) {
    state_.parameters.lambda.levels = {lambda};
    state_.parameters.values[kMigration] = {migration};
    for (int set = 0; set < 8; ++set) integrate_effects(set);
    means = {lambda, migration};
    double sum = -lambda;  // Its prior is exponential, and that of migration flat.
    for (int quartet = 0; quartet < kQuartets; ++quartet) sum += sum_graphs(quartet, means);
    means[2] = std::reduce(means.begin() + kFirstEdge, means.end());
    return sum;
  }

 private:
  /// Over one unit's effect, given its neighbours. The nodes are centre + scale * sinh(u).
  struct Integral {
    double centre = 0, scale = kEffectSd;
    double log_mass = 0, mean = 0, sd = 0;

    double node(double u) const { return centre + scale * std::sinh(u); }
  };

  void integrate_effects(int set) {
    constexpr int kNodes = 37;
    const auto place = [](int node) { return 0.2 * (node - (kNodes - 1) / 2.0); };
    std::array<std::array<double, kNodes>, kTableUnits> log_weights{};
    std::vector<double>& effects = state_.parameters.values[kUnitEffect];
    for (int node = 0; node < kNodes; ++node) {
      for (int i = 0; i < kTableUnits; ++i) effects[i] = integrals_[set][i].node(place(node));
      likelihoods_[set]->update(state_.parameters, graphs_[set]);
      // These lack a constant for each unit, which cancels.
      const std::vector<double>& fits = likelihoods_[set]->fits();
      const double log_stretch = std::log(std::cosh(place(node)));
      for (int i = 0; i < kTableUnits; ++i)
        log_weights[i][node] =
            fits[i] - effects[i] * effects[i] / (2 * kEffectSd * kEffectSd) + log_stretch;
    }
    for (int i = 0; i < kTableUnits; ++i) {
      Integral& integral = integrals_[set][i];
      const double top = std::ranges::max(log_weights[i]);
      double mass = 0, first = 0, second = 0;
      for (int node = 0; node < kNodes; ++node) {
        const double weight = std::exp(log_weights[i][node] - top), x = integral.node(place(node));
        mass += weight;
        first += weight * x;
        second += weight * x * x;
      }
      integral.log_mass = top + std::log(mass * integral.scale);
      integral.mean = first / mass;
      integral.sd = std::sqrt(std::abs(second / mass - integral.mean * integral.mean));
    }
  }

  double sum_graphs(int quartet, Quantities& means) const {
    const int first = 4 * quartet;
    std::array<double, 64> log_weights{};
    std::array<std::array<int, 4>, 64> sets{};
    for (int edges = 0; edges < 64; ++edges) {
      for (int k = 0; k < 6; ++k) {
        if ((edges >> k & 1) == 0) continue;
        const auto [a, b] = pair_at(k);
        for (const int end : {a, b}) sets[edges][end] |= 1 << ((a ^ b) - 1);
        log_weights[edges] += prior_.log_odds(first + a, first + b, 0);
      }
      for (int i = 0; i < 4; ++i)
        log_weights[edges] += integrals_[sets[edges][i]][first + i].log_mass;
    }
    const double top = std::ranges::max(log_weights);
    double total = 0;
    for (const double log_weight : log_weights) total += std::exp(log_weight - top);
    for (int edges = 0; edges < 64; ++edges) {
      const double probability = std::exp(log_weights[edges] - top) / total;
      for (int i = 0; i < 4; ++i)
        means[kFirstEffect + first + i] += probability * integrals_[sets[edges][i]][first + i].mean;
      for (int k = 0; k < 6; ++k)
        means[kFirstEdge + 6 * quartet + k] += (edges >> k & 1) * probability;
    }
    return top + std::log(total);
  }

  State state_;
  EdgePrior prior_;
  std::vector<Graph> graphs_;
  std::vector<std::unique_ptr<Likelihood>> likelihoods_;

  std::array<std::array<Integral, kTableUnits>, 8> integrals_;
};

/// The draws only say where to put the nodes, which are checked to hold all the mass.
Quantities exact_quantities(const Spec& spec, const State& state, const ChainDraws& draws) {
  constexpr int kReach = 6;
  const auto nodes = [&](int k) {
    const double mean = sample_mean(draws[k]), sd = std::sqrt(sample_variance(draws[k]));
    return [=](int node) { return mean + node * sd; };
  };
  const auto lambda = nodes(0), migration = nodes(1);
  ExactPosterior posterior(spec, state);
  Quantities means{}, sums{};
  const double centre = posterior.given(lambda(0), migration(0), means);
  double total = 0;
  for (int a = -kReach; a <= kReach; ++a) {
    for (int b = -kReach; b <= kReach; ++b) {
      const double weight = std::exp(posterior.given(lambda(a), migration(b), means) - centre);
      if (std::max(std::abs(a), std::abs(b)) == kReach) {
        EXPECT_LT(weight, 1e-4);
      }
      total += weight;
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += weight * means[k];
    }
  }
  for (double& sum : sums) sum /= total;
  return sums;
}

/// In each quartet two middling units can stand in for a hub, so that some heavy edges are in
/// doubt.
Data quartets() {
  constexpr std::array kPopulations{9, 4, 4, 1};
  Data frame = ring_frame(kTableUnits, 210);
  for (int a = 0; a < kTableUnits; ++a) {
    frame.by_unit["population"][a] = kPopulations[a % 4];
    for (int b = 0; b < kTableUnits; ++b) frame.by_pair["apart"].push_back(a / 4 == b / 4 ? 0 : 1);
  }
  return frame;
}

/// Each of `moves` must be accepted often enough to matter.
void expect_quartets_posterior(const std::string& settings, const std::vector<std::string>& moves) {
  constexpr std::size_t kWarmup = 200, kSteps = 2000, kMostSteps = 5 * kSteps;
  const Configuration options = options_from(
      "family=negbin unit-effects lags=2 edge-covariates=apart fix=edge_density=0.5 "
      "fix=edge_coefficient=-40 fix=unit_sd=0.4 fix=lag_decay=0.5 fix=changepoints=none " +
      settings);
  Random random(1);
  const Spec spec(options, from_tree(usable_simulation(options, quartets(), random).data));
  const SamplerPlan plan(spec);
  ASSERT_TRUE(plan.edges.block_share > 0 && plan.whole_turns > 1);

  TwoComponentChain chain(spec, dispersed_state(spec, random), schedule(spec), random);
  ChainDraws draws(Quantities().size());
  std::size_t step = 0;
  const auto run_for = [&](std::size_t steps) {
    for (const std::size_t end = step + steps; step < end; ++step) {
      chain.step({step, kWarmup});
      const Quantities now = quantities(chain.state());
      for (std::size_t k = 0; k < now.size() && step >= kWarmup; ++k) draws[k].push_back(now[k]);
    }
  };
  run_for(kWarmup + kSteps);
  for (const std::string& move : moves) EXPECT_GT(tally_of(chain, move).accepted, 100) << move;

  const Quantities exact = exact_quantities(spec, chain.state(), draws);
  const auto all_but_certain = [&](int k) {
    return k >= kFirstEdge && std::abs(exact[k] - 0.5) > 0.45;
  };
  // Draws differ between kinds of CPU, and on some the slowest edge needs more of them.
  for (int k = 0; k < std::ssize(exact); ++k) {
    while (!all_but_certain(k) && ess_mean({draws[k]}) < 60 && draws[k].size() < kMostSteps)
      run_for(kSteps);
  }
  int in_doubt = 0;
  for (int k = 0; k < std::ssize(exact); ++k) {
    if (all_but_certain(k)) {
      // Too few changes for a standard error.
      EXPECT_NEAR(sample_mean(draws[k]), exact[k], 0.03) << "quantity " << k;
      continue;
    }
    in_doubt += k >= kFirstEdge ? 1 : 0;
    // With some 150 quantities, 4.5 errors fail by chance once in a thousand seeds.
    EXPECT_TRUE(mean_matches(draws[k], exact[k], 4.5)) << "quantity " << k;
  }
  EXPECT_GT(in_doubt, 20);
}

TEST(LargeTable, TheDefaultSamplerIsExactWhereTheGraphIsLoose) {
  expect_quartets_posterior(
      "fix=overdispersion=0.05 fix=gamma=1.5,0.3,1.5 truth=lambda=0.3 truth=migration=0.3",
      {"node_block", "nonequilibrium"});
}

// Above tuning::kLooseCurvature, block updates also trade two and three edges.
TEST(LargeTable, TheDefaultSamplerIsExactWhereTheGraphIsTight) {
  expect_quartets_posterior(
      "fix=overdispersion=0.005 fix=gamma=3,0.3,2 truth=lambda=0.15 truth=migration=0.4",
      {"nonequilibrium", "rewire", "swap"});
}

}  // namespace
}  // namespace epiweave::two_component
