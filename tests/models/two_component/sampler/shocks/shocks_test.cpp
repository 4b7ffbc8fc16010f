#include <tbb/task_arena.h>

#include <cmath>

#include "models/two_component/model.hpp"
#include "models/two_component/problems.hpp"
#include "models/two_component/sampler/continuous/smooth_target.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"

namespace epiweave::two_component {
namespace {

/// The joint log density of the field's coordinates and those of its parameters.
struct FieldDensity {
  FieldDensity(const Spec& spec, const State& state)
      : work(spec, state, Random(1)),
        smooth(spec),
        field(spec),
        x(smooth.enter(work)),
        y(field.enter(work, 1.7)),
        by_x(x.size()),
        by_y(y.size()) {}

  double operator()() {
    field.place(work, y);
    const double sum = smooth.log_density(work, x, by_x);
    return sum + field.differentiate(work, y, by_y);
  }

  Workspace work;
  SmoothTarget smooth;
  FieldTarget field;
  std::vector<double> x, y, by_x, by_y;
};

TEST(FieldTarget, GradientsMatchFiniteDifferences) {
  const Problem problem(kExtensions + "shocks kernels=plain", 7, 37);
  FieldDensity density(problem.spec, true_state(problem.spec, problem.simulation));
  density.work.likelihood.set_power(0.7);
  const auto expect_slope = [&](double slope, const std::function<void(double)>& shift) {
    shift(1e-5);
    const double above = density();
    shift(-2e-5);
    const double below = density();
    shift(1e-5);
    EXPECT_NEAR(slope, (above - below) / 2e-5, 1e-5 * (1 + std::abs(slope)));
    density();
  };
  density();
  for (std::size_t k = 0; k < density.y.size(); ++k)
    expect_slope(density.by_y[k], [&](double by) { density.y[k] += by; });
  Grid& values = density.field.standardised;
  for (std::size_t k = 0; k < 20; ++k) {
    const std::size_t row = 1 + 2 * k, mode = k % 7;
    expect_slope(density.field.force.get(row, mode),
                 [&](double by) { values.set(row, mode, values.get(row, mode) + by); });
  }
}

TEST(FieldTarget, SinglePrecisionKeepsEnergyDifferencesAtFullSize) {
  const std::string settings = "shocks graph=none family=negbin fix=changepoints=none ";
  const Problem problem(settings, 400, 600);
  ASSERT_EQ(problem.spec.precision, Precision::kSingle);
  Spec twofold = problem.spec;
  twofold.precision = Precision::kDouble;
  twofold.kernels = &kernels(Precision::kDouble);
  twofold.shocks =
      std::make_shared<ShockBasis>(twofold.shocks->modes, 600, Precision::kDouble, "auto");
  const auto difference = [&](const Spec& spec) {
    FieldDensity density(spec, true_state(spec, problem.simulation));
    const double before = density();
    for (double& y : density.y) y += 0.01;
    return density() - before;
  };
  EXPECT_NEAR(difference(problem.spec), difference(twofold), 0.02);
}

TEST(Shocks, WithTheLikelihoodOffTheFieldReturnsItsPrior) {
  const Spec spec(options_from(kTamePriors + "shocks prior-only graph=none"), ring_frame(5, 30));
  Random random(3);
  const auto statistics = [&](const State& state) {
    const FieldParameters parameters = field_parameters(state.parameters);
    std::vector<double> all(parameters.begin(), parameters.end());
    const std::size_t length = spec.shocks->length();
    const double here = state.shocks[12];
    all.insert(all.end(), {here, here * here, here * state.shocks[13],
                           here * state.shocks[length + 12], state.parameters.scalar(kSteadyShare),
                           std::pow(state.parameters.values[kGamma][1], 2)});
    return all;
  };
  TwoComponentChain chain(spec, dispersed_state(spec, random), schedule(spec), Random(4));
  std::vector<std::vector<double>> gaps(16);
  for (std::size_t step = 0; step < 4200; ++step) {
    chain.step({step, 200});
    if (step < 200) continue;
    const std::vector<double> sampled = statistics(chain.state()),
                              exact = statistics(dispersed_state(spec, random));
    for (std::size_t k = 0; k < gaps.size(); ++k) gaps[k].push_back(sampled[k] - exact[k]);
  }
  for (std::size_t k = 0; k < gaps.size(); ++k)
    EXPECT_TRUE(mean_matches(gaps[k], 0)) << "statistic " << k;
}

TEST(Shocks, WithTheLikelihoodOffSparseEdgesReturnTheirPrior) {
  const TwoComponentModel model(options_from("shocks prior-only prior=edge_density=2,6"),
                                ring_frame(6, 10));
  EXPECT_TRUE(mean_matches(trace(model, sample(model, 1, {100, 2000, 1}), "n_edges"), 15 * 0.25));
}

TEST(Shocks, ThreadsDoNotChangeALargeChain) {
  const Problem problem("shocks unit-effects n-edges=40 truth=lambda=0.3", 100, 300);
  const TwoComponentModel model(problem.options, problem.spec.data);
  const auto draws = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return sample(model, 1, {10, 5, 1}).by_chain; });
  };
  EXPECT_TRUE(draws(1) == draws(2));
}

}  // namespace
}  // namespace epiweave::two_component
