#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "models/two_component/model.hpp"
#include "models/two_component/problems.hpp"
#include "models/two_component/sampler/chain.hpp"
#include "models/two_component/sampler/shocks/compensation.hpp"
#include "models/two_component/sampler/shocks/field_metric.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"
#include "models/two_component/sampler/shocks/joint_target.hpp"

namespace epiweave::two_component {
namespace {

struct FieldDensity {
  FieldDensity(const Spec& spec, const State& state)
      : work(spec, state, Random(1)), field(spec), target(spec, field) {
    field.information = 1.7;
    field.set_axes(field_parameters(state.parameters));
    UsualValues usual;
    usual.learn(state.parameters, 1);
    target.set_ramps(usual);
    field.learn_bends(field_parameters(state.parameters));
    for (SpreadBend& bend : field.bends) bend.fall += 0.3;
    by_x = x = target.enter(work);
  }

  double operator()() { return target.log_density(work, x, by_x); }

  Workspace work;
  FieldTarget field;
  JointTarget target;
  std::vector<double> x, by_x;
};

TEST(FieldTarget, GradientsMatchFiniteDifferences) {
  const Problem problem(
      kExtensions + "shocks size-scaling incidence-scaling unit-overdispersion kernels=plain", 7,
      37);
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
  // The first call leaves the field as it was drawn, whose mean over time is not quite 0.
  density();
  density();
  for (std::size_t k = 0; k < density.x.size(); ++k)
    expect_slope(density.by_x[k], [&](double by) { density.x[k] += by; });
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
    for (std::size_t k = density.target.smooth.shared(); k < density.target.shared(); ++k)
      density.x[k] += 0.01;
    return density() - before;
  };
  EXPECT_NEAR(difference(problem.spec), difference(twofold), 0.02);
}

TEST(FieldMetric, ItsVelocitiesEnergyAndInverseAgree) {
  for (const std::string kernels : {"auto", "plain"}) {
    // With information 0 and such counts, the chosen cells get tens of times their usual mass.
    const Problem problem(
        "shocks graph=none truth=gamma[0]=5 truth=local_sd=0.5 max-count=4000 kernels=" + kernels,
        9, 30);
    const Spec& spec = problem.spec;
    const Workspace work(spec, true_state(spec, problem.simulation), Random(1));
    FieldMetric metric(spec);
    metric.learn(work, 0, 1e9);
    EXPECT_EQ(metric.cells(), 0);
    metric.learn(work, 0, 1);
    ASSERT_EQ(metric.cells(), 32);
    Random random(2);
    Grid velocity = spec.shocks->make_coefficients(), force = spec.shocks->make_coefficients();
    const std::size_t size = spec.shocks->length() * force.stride();
    const auto dimension = static_cast<double>(spec.units * (spec.shocks->length() - 1));
    const auto kinetic_energy = [&] {
      return spec.kernels->dot(velocity.row(0), velocity.row(0), size) / 2 +
             metric.added_energy(velocity);
    };
    std::vector<double> energies, squares;
    for (int draw = 0; draw < 400; ++draw) {
      std::vector<double> normals(spec.units);
      for (std::size_t row = 0; row < spec.shocks->length(); ++row) {
        random.fill_normal(normals);
        if (spec.shocks->cosines.frequencies[row] == 0) std::ranges::fill(normals, 0);
        velocity.write(row, normals);
      }
      metric.weigh_velocity(random, velocity);
      energies.push_back(kinetic_energy());
      squares.push_back(spec.kernels->dot(velocity.row(0), velocity.row(0), size));

      // If v = inverse(M) f, then v' M v = f' v.
      spec.shocks->math.product(1, velocity.row(0), velocity.row(0), size, force.row(0));
      spec.shocks->math.product(1, velocity.row(0), velocity.row(0), size, velocity.row(0));
      metric.accelerate(velocity);
      const double work_done = spec.kernels->dot(force.row(0), velocity.row(0), size);
      ASSERT_NEAR(2 * kinetic_energy(), work_done, 1e-4 * work_done);
    }
    EXPECT_TRUE(mean_matches(energies, dimension / 2));
    EXPECT_LT(sample_mean(squares), dimension - 16);
  }
}

TEST(Shocks, AFitLearnsHowTheyFallWithSize) {
  Data frame = ring_frame(12, 150);
  for (std::size_t i = 0; i < 12; ++i)
    frame.by_unit["population"][i] = std::exp(0.3 * static_cast<double>(i));
  const Configuration options = options_from(
      kTamePriors + "shocks size-scaling graph=none fix=lambda=0.1 truth=gamma[0]=3 " +
      "prior=gamma[0]=3,1 truth=local_sd=0.3 truth=steady_share=0.1 truth=shock_power=-0.4");
  Random random(1);
  const TwoComponentModel model(options, from_tree(usable_simulation(options, frame, random).data));
  const std::vector<double> powers =
      trace(model, sample(model, 1, {150, 300, 1}), "shock_power")[0];
  const double sd = std::sqrt(sample_variance(powers));
  EXPECT_LT(sd, 0.06);
  EXPECT_NEAR(sample_mean(powers), -0.4, 3.5 * sd);
}

TEST(Shocks, AYoungFieldLeavesTheEdgePriorAndTheOverdispersionsAtTheirStart) {
  const Problem problem("shocks family=negbin unit-overdispersion edge-covariates=distance", 12,
                        60);
  Random random(1);
  const State start = dispersed_state(problem.spec, random);
  TwoComponentChain chain(problem.spec, start, schedule(problem.spec), random);
  const auto moved = [&](Block block) {
    return std::abs(chain.state().parameters.values[block][0] / start.parameters.values[block][0] -
                    1);
  };
  std::size_t step = 0;
  for (; step < tuning::kYoungFieldSteps; ++step) chain.step({step, 200});
  EXPECT_EQ(moved(kEdgeDensity), 0);
  EXPECT_EQ(moved(kDispersionSd), 0);
  EXPECT_LT(moved(kDispersionEffect), 0.01);
  for (; step < 2 * tuning::kHeldEdgePriorSteps; ++step) chain.step({step, 200});
  for (const Block block : {kEdgeDensity, kDispersionSd, kDispersionEffect})
    EXPECT_GT(moved(block), 0.01) << problem.spec.blocks[block].name;
}

TEST(NationalCompensation, KeepsEachRowsTotalAndForeseesTheLikelihood) {
  const Problem problem(kExtensions + "shocks kernels=plain", 7, 37);
  const Spec& spec = problem.spec;
  Workspace work(spec, true_state(spec, problem.simulation), Random(1));
  const auto totals = [&] {
    std::vector<double> sums(spec.steps);
    for (std::size_t k = 0; k < spec.units * spec.steps; ++k)
      sums[k % spec.steps] += work.likelihood.mean(k / spec.steps, k % spec.steps + 1);
    return sums;
  };
  const std::vector<double> before = totals();
  const double start = work.likelihood.total();
  const double least = std::ranges::min(work.state.parameters.lambda.levels);
  const LambdaPath path{{11}, {least / 2, least * 0.9}};
  LinearMeans room;
  NationalCompensation compensation(work, room);
  const double foreseen =
      work.gain(path) - work.lambda_weight(path) + work.lambda_weight(work.state.parameters.lambda);
  work.set_lambda(path);
  compensation.finish();
  EXPECT_GT(std::abs(foreseen), 0.01);
  EXPECT_NEAR(work.likelihood.total() - start, foreseen, 1e-7);
  const std::vector<double> after = totals();
  for (std::size_t t = 0; t < spec.steps; ++t) EXPECT_NEAR(after[t] / before[t], 1, 1e-9) << t;
}

TEST(NationalShift, ItsGainAndSlopesAreThoseOfTheShiftedState) {
  const Problem problem(kExtensions + "shocks incidence-scaling unit-overdispersion kernels=plain",
                        7, 37);
  Workspace work(problem.spec, true_state(problem.spec, problem.simulation), Random(1));
  work.likelihood.set_power(0.7);
  NationalShift national(work);
  std::vector<double> shift(national.precisions().size());
  for (double& value : shift) value = work.random.normal(0.1, 0.2);
  const auto density = [&](std::size_t t, double by) {
    std::vector<double> at = shift, ignored = shift;
    at[t] += by;
    return national.log_prior(at) + work.likelihood.gain_of_backgrounds(at, ignored);
  };
  std::vector<double> slopes = national.log_prior_slopes(shift);
  const double gain = work.likelihood.gain_of_backgrounds(shift, slopes),
               before = work.likelihood.total();
  for (std::size_t t = 0; t < shift.size(); ++t)
    EXPECT_NEAR(slopes[t], (density(t, 1e-5) - density(t, -1e-5)) / 2e-5, 1e-4) << t;
  national.make(shift);
  EXPECT_NEAR(work.likelihood.total() - before, gain, 1e-7);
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

TEST(Shocks, TheNationalStepsKeepThePriorOfTheirParameters) {
  const Spec spec(options_from("shocks prior-only graph=none"), ring_frame(2, 14));
  Random random(5);
  std::vector<std::vector<double>> gaps(3);
  for (int replicate = 0; replicate < 3000; ++replicate) {
    const State start = dispersed_state(spec, random);
    TwoComponentChain chain(spec, start, national_parameter_move(spec), Random(random()));
    for (std::size_t step = 0; step < 3; ++step) chain.step({step, 0});
    for (std::size_t k = 0; const Block block : {kNationalSd, kNationalDrift, kNationalPersistence})
      gaps[k++].push_back(chain.state().parameters.scalar(block) - start.parameters.scalar(block));
  }
  for (const std::vector<double>& gap : gaps) {
    EXPECT_GT(sample_variance(gap), 0.01);
    EXPECT_TRUE(mean_matches(gap, 0));
  }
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
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 16);
  const auto serial = draws(1);
  EXPECT_TRUE(draws(2) == serial);
  EXPECT_TRUE(draws(16) == serial);
}

}  // namespace
}  // namespace epiweave::two_component
