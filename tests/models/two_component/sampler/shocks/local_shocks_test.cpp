#include "models/two_component/sampler/shocks/local_shocks.hpp"

#include <cmath>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/problems.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"
#include "models/two_component/sampler/shocks/block_flips.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"
#include "models/two_component/sampler/shocks/joint_target.hpp"
#include "models/two_component/sampler/shocks/local_target.hpp"

namespace epiweave::two_component {
namespace {

struct SplitShocks {
  explicit SplitShocks(const Problem& problem, bool with_drifts = false)
      : work(problem.spec, true_state(problem.spec, problem.simulation), Random(1)),
        local(problem.spec, with_drifts ? 1e-6 : HUGE_VAL) {
    local.draw(work);
    work.local_shocks = &local;
  }

  double at(std::size_t unit, std::size_t t) const {
    return local.values.get(unit, LocalShocks::kLead + t);
  }

  Workspace work;
  LocalShocks local;
};

TEST(LocalShocks, OfAFieldFromItsPriorTheyAreAutoregressionsApartFromTheRest) {
  const Problem problem("shocks graph=none truth=local_sd=0.4 truth=regional_sd=0.5", 5, 30);
  SplitShocks split(problem);
  Workspace& work = split.work;
  const ShockBasis& basis = *problem.spec.shocks;
  const Autoregression prior = split.local.prior(0.4);
  Grid rest = basis.make_series();
  std::vector<double> energies, across, with_rest;
  for (int draw = 0; draw < 2000; ++draw) {
    work.state.shocks = basis.draw(work.state.parameters, work.random);
    work.sync_shocks();
    split.local.draw(work);
    split.local.add_centred(work.likelihood.shocks().values, -1, split.local.values, rest);
    energies.push_back(-2 *
                       basis.local_math.log_prior(prior, basis.length(),
                                                  split.local.values.row(2, LocalShocks::kLead)));
    across.push_back(split.at(1, 7) * split.at(2, 7));
    with_rest.push_back(split.at(2, 7) * rest.get(2, 7));
  }
  EXPECT_TRUE(mean_matches(energies, static_cast<double>(basis.length())));
  EXPECT_TRUE(mean_matches(across, 0));
  EXPECT_TRUE(mean_matches(with_rest, 0));
}

TEST(LocalShocks, SoAreTheirDrifts) {
  const Problem problem(
      "shocks graph=none truth=local_drift=0.1 truth=regional_drift=0.6 truth=local_sd=0.1 "
      "truth=regional_sd=0.1 truth=drift_persistence=0.92",
      6, 30);
  SplitShocks split(problem, true);
  ASSERT_TRUE(split.local.drifting());
  Workspace& work = split.work;
  LocalShocks& local = split.local;
  const ShockBasis& basis = *problem.spec.shocks;
  Grid rest = basis.make_series();
  std::vector<std::vector<double>> zeros(3 + problem.spec.units);
  for (int draw = 0; draw < 4000; ++draw) {
    work.state.shocks = basis.draw(work.state.parameters, work.random);
    work.sync_shocks();
    local.draw(work);
    local.add_centred(work.likelihood.shocks().values, -1, local.drifts, rest);
    const auto drift = [&](std::size_t unit) {
      return local.drifts.get(unit, LocalShocks::kLead + 7);
    };
    zeros[0].push_back(drift(1) * drift(2));
    zeros[1].push_back(drift(2) * rest.get(2, 7));
    zeros[2].push_back(drift(2) * split.at(2, 7));
    for (std::size_t i = 0; i < problem.spec.units; ++i) {
      const double log_prior = basis.local_math.log_prior(local.drift_priors[i], basis.length(),
                                                          local.drifts.row(i, LocalShocks::kLead));
      zeros[3 + i].push_back(2 * log_prior + static_cast<double>(basis.length() - 1));
    }
  }
  for (std::size_t k = 0; k < zeros.size(); ++k) EXPECT_TRUE(mean_matches(zeros[k], 0)) << k;
}

TEST(LocalTarget, GradientsMatchFiniteDifferences) {
  const Problem problem(
      kExtensions + "shocks size-scaling incidence-scaling covariates kernels=plain", 7, 37);
  SplitShocks split(problem);
  LocalTarget local(problem.spec, true);
  ASSERT_EQ(local.size(), 3);
  local.observe(split.work);
  local.adopt();
  JointTarget target(problem.spec, local);
  std::vector<double> x = target.enter(split.work), by_x = x;
  const auto expect_slope = [&](double slope, const std::function<void(double)>& shift) {
    shift(1e-5);
    const double above = target.log_density(split.work, x, by_x);
    shift(-2e-5);
    const double below = target.log_density(split.work, x, by_x);
    shift(1e-5);
    EXPECT_NEAR(slope, (above - below) / 2e-5, 1e-5 * (1 + std::abs(slope)));
    target.log_density(split.work, x, by_x);
  };
  const double before = split.work.likelihood.total();
  target.log_density(split.work, x, by_x);
  EXPECT_NEAR(split.work.likelihood.total(), before, 1e-7);
  x[target.shared() - 2] = 0.2;  // The scale's logarithm.
  target.log_density(split.work, x, by_x);
  for (std::size_t k = 0; k < x.size(); ++k) expect_slope(by_x[k], [&](double by) { x[k] += by; });
  for (std::size_t t = 0; t < local.force.columns(); ++t) {
    Grid& values = local.standardised;
    expect_slope(local.force.get(t % 7, t),
                 [&](double by) { values.set(t % 7, t, values.get(t % 7, t) + by); });
  }
}

/// Calls `check(target, work, x)` for the local shocks and for the whole field.
template <class Check>
void for_each_target(const std::string& settings, Check check, int steps = 37) {
  const Problem problem(settings, 7, steps);
  SplitShocks split(problem);
  LocalTarget local(problem.spec, true);
  local.observe(split.work);
  local.adopt();
  FieldTarget field(problem.spec);
  field.information = 1;
  for (LatentTarget* latent : std::array<LatentTarget*, 2>{&local, &field}) {
    split.work.sync_shocks();
    JointTarget target(problem.spec, *latent);
    check(target, split.work, target.enter(split.work));
  }
}

TEST(JointTarget, ARoughValueChangesNoForceAndNoLaterValue) {
  const auto check = [](JointTarget& target, Workspace& work, std::vector<double> x) {
    // Away from the start, so that stale backgrounds would show.
    for (double& value : x) value += 0.02;
    std::vector<double> full(x.size()), rough(x.size());
    target.latent.roughness = Roughness::kForcesAndValue;
    EXPECT_TRUE(std::isfinite(target.log_density(work, x, rough)));
    const double force = target.latent.force.get(3, 5);
    work.likelihood.update(work.state.parameters, work.state.graph);
    const double total = work.likelihood.total();
    target.latent.roughness = Roughness::kNothing;
    target.log_density(work, x, full);
    for (std::size_t k = 0; k < x.size(); ++k)
      EXPECT_NEAR(rough[k], full[k], 1e-5 * (1 + std::abs(full[k]))) << k;
    EXPECT_NEAR(target.latent.force.get(3, 5), force, 1e-5);
    work.likelihood.update(work.state.parameters, work.state.graph);
    EXPECT_EQ(work.likelihood.total(), total);
  };
  // The first two have no kernel for their forces.
  for (const std::string& more :
       {kExtensions, std::string("covariates"), std::string("family=poisson"),
        kExtensions + "fix=lag_decay=0.5",
        std::string("family=negbin unit-overdispersion size-scaling incidence-scaling")}) {
    SCOPED_TRACE(more);
    for_each_target(more + " shocks", check, 90);
  }
}

TEST(JointTarget, TheInformationIsThatOfWholeGradients) {
  for_each_target(kExtensions + "shocks kernels=plain", [](JointTarget& target, Workspace& work,
                                                           std::vector<double> x) {
    // Near a bound, the information is taken a little further in.
    for (std::size_t k = 0; k < target.shared(); ++k)
      x[k] = std::max(x[k], target.lowest(k) + 0.01);
    ArrowMatrix found = target.information(work, x), whole = found;
    differentiate(
        x, [&](auto at, auto slopes) { return target.log_density(work, at, slopes); }, whole);
    target.smooth.add_effect_precisions(whole, -1);
    for (std::size_t k = 0; k < whole.entries.size(); ++k)
      EXPECT_NEAR(found.entries[k], whole.entries[k], 0.01 * (1 + std::abs(whole.entries[k]))) << k;
  });
}

TEST(BlockFlips, AFlipAndItsReverseUndoEachOther) {
  // One step of Fisher scoring, two, and one each for the drifts and the shocks.
  for (const auto& [sd, with_drifts] : {std::pair{"0.3", false}, {"0.9", false}, {"0.3", true}}) {
    const Problem problem(
        kExtensions +
            "shocks size-scaling incidence-scaling covariates kernels=plain truth=local_sd=" + sd,
        7, 37);
    SplitShocks split(problem, with_drifts);
    ASSERT_EQ(split.local.drifting(), with_drifts);
    Workspace& work = split.work;
    BlockFlips flips(problem.spec);
    flips.begin(work);
    const Grid& last = with_drifts ? split.local.drifts : split.local.values;
    const auto position = [&] {
      return std::array{split.at(1, 9), last.get(4, LocalShocks::kLead + 20),
                        work.state.parameters.values[kUnitEffect][1]};
    };
    const auto before = position();
    auto there = addition(1, 4), back = deletion(1, 4);
    if (work.state.graph.has_edge(1, 4)) std::swap(there, back);
    const double gain = flips.attempt(work, there, kImpossible);
    const auto between = position();
    EXPECT_NEAR(flips.attempt(work, back, kImpossible), -gain, 1e-9);
    for (std::size_t k = 0; k < before.size(); ++k) {
      EXPECT_GT(std::abs(between[k] - before[k]), 1e-5) << k;
      EXPECT_NEAR(position()[k], before[k], 1e-12) << k;
    }
  }
}

TEST(BlockFlips, ARewireIsADeletionAndAnAddition) {
  const Problem problem("shocks unit-effects incidence-scaling n-edges=0 kernels=plain", 7, 37);
  SplitShocks split(problem, true);
  BlockFlips flips(problem.spec);
  flips.begin(split.work);
  const auto gain = [&](const auto& ends) { return flips.attempt(split.work, ends, kImpossible); };
  const double added = gain(addition(1, 4)), rewired = gain(rewiring(1, 4, 5));
  EXPECT_GT(std::abs(rewired), 0.01);
  EXPECT_NEAR(added + rewired + gain(deletion(1, 5)), 0, 1e-9);
}

// A bias in the graph would be hidden in the other tests if both kinds of flip shared it.
TEST(BlockFlips, TheyGiveTheEdgeProbabilitiesOfFlipsGivenTheShocks) {
  const Problem problem(
      "shocks unit-effects fix=unit_sd=0.5 fix=local_sd=0.5 fix=steady_share=0.5 "
      "fix=edge_weight=0.15 "
      "fix=lambda=0.1 fix=changepoints=none truth=gamma[0]=1.5 prior=gamma[0]=1.5,0.5",
      3, 20);
  const Spec& spec = problem.spec;
  const auto edges = [&](bool blocks) {
    MovePointer moves = cycle(4, sparse_edge_move(spec));
    TwoComponentChain chain(
        spec, true_state(spec, problem.simulation),
        cycle(1, field_move(spec),
              blocks ? with_local_shocks(spec, std::move(moves), 1e-6) : std::move(moves)),
        Random(blocks ? 1 : 2));
    chain.keep_no_record();
    std::vector<std::vector<double>> linked(3);
    for (std::size_t step = 0; step < 20200; ++step) {
      chain.step({step, 200});
      for (int k = 0; k < 3 && step >= 200; ++k)
        linked[k].push_back(chain.state().graph.has_edge(k, (k + 1) % 3) ? 1 : 0);
    }
    return linked;
  };
  auto gaps = edges(true);
  const auto plain = edges(false);
  for (std::size_t k = 0; k < 3; ++k) {
    std::ranges::transform(gaps[k], plain[k], gaps[k].begin(), std::minus());
    EXPECT_GT(sample_variance(gaps[k]), 0.01);
    EXPECT_TRUE(mean_matches(gaps[k], 0)) << "pair " << k;
  }
}

}  // namespace
}  // namespace epiweave::two_component
