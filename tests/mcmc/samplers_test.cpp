#include <gtest/gtest.h>

#include "mcmc/nuts.hpp"
#include "mcmc/random_walk.hpp"
#include "mcmc/series.hpp"
#include "mcmc/slice.hpp"

namespace epiweave {
namespace {

/// x0 ~ Normal(5, 100), x1 ~ Normal(x0 / 1000, 0.01), and exp(x2) ~ Gamma(2, 1).
double awkward(std::span<const double> x, std::span<double> gradient) {
  const double a = (x[0] - 5) / 100;
  const double b = (x[1] - x[0] / 1000) / 0.01;
  gradient[0] = -a / 100 + b / 10;
  gradient[1] = -b / 0.01;
  gradient[2] = 2 - std::exp(x[2]);
  return -(a * a + b * b) / 2 + 2 * x[2] - std::exp(x[2]);
}

/// Checks the draws of `awkward`, and returns the gradients per draw.
double sample_awkward(const NutsSettings& settings, std::size_t warmup, std::size_t draws) {
  Random random(1);
  Nuts nuts(3, settings);
  std::vector<double> x{50, 0, 1};
  std::vector<std::vector<double>> kept(3);
  double gradients = 0;
  for (std::size_t step = 0; step < warmup + draws; ++step) {
    nuts.step(x, awkward, {step, warmup}, random);
    if (step < warmup) continue;
    kept[0].push_back(x[0]);
    kept[1].push_back(x[1] - x[0] / 1000);
    kept[2].push_back(std::exp(x[2]));
    gradients += nuts.gradients();
  }
  EXPECT_TRUE(has_moments(kept[0], 5, 100));
  EXPECT_TRUE(has_moments(kept[1], 0, 0.01));
  EXPECT_TRUE(has_moments(kept[2], 2, std::sqrt(2)));
  EXPECT_EQ(nuts.tally("nuts").proposed, draws);
  return gradients / draws;
}

TEST(Nuts, LearnsADenseMetric) {
  EXPECT_LT(sample_awkward({}, 500, 60000), 8);
}

TEST(Nuts, LearnsADiagonalMetric) {
  EXPECT_LT(sample_awkward({.dense = false}, 500, 8000), 40);
}

TEST(Nuts, LearnsFromAShortWarmUp) {
  EXPECT_LT(sample_awkward({}, 30, 8000), 25);
}

TEST(Nuts, WorksWithoutWarmUp) {
  sample_awkward({.scales = {50, 0.1, 1}}, 0, 8000);
}

TEST(Nuts, IsRightAtItsDepthLimit) {
  EXPECT_LE(sample_awkward({.max_depth = 1}, 500, 40000), 2);
}

TEST(Nuts, IsABlockOfAGibbsSweepAndRespectsAWall) {
  // x is half-normal, and y ~ Normal(x, 1).
  Random random(2);
  Nuts nuts(1);
  double x = 1;
  std::vector<double> kept;
  for (std::size_t step = 0; step < 40200; ++step) {
    const double y = random.normal(x, 1);
    const auto given_y = [&](std::span<const double> at, std::span<double> gradient) {
      gradient[0] = y - 2 * at[0];
      return at[0] < 0 ? std::nan("") : at[0] * (y - at[0]);
    };
    nuts.step({&x, 1}, given_y, {step, 200}, random);
    if (step >= 200) kept.push_back(x);
  }
  EXPECT_TRUE(has_moments(kept, std::sqrt(2 / M_PI), std::sqrt(1 - 2 / M_PI)));
}

TEST(Nuts, ResumesExactlyFromAnyStep) {
  const auto run = [](bool interrupted) {
    Random random(3);
    Nuts nuts(3);
    std::vector<double> x{0, 0, 0};
    for (std::size_t step = 0; step < 100; ++step) {
      nuts.step(x, awkward, {step, 80}, random);
      if (!interrupted) continue;
      const Bytes saved = to_bytes(nuts);
      nuts = Nuts(3);
      from_bytes(saved, nuts);
    }
    return x;
  };
  EXPECT_EQ(run(true), run(false));
}

TEST(Slice, SamplesABetaDensityFromAnyWidth) {
  for (const double width : {1e-3, 1., 1e3}) {
    Random random(4);
    Slice slice(width);
    double x = 0.9;
    double last = 0;
    const auto beta = [&](double at) { return std::log(last = at) + 4 * std::log1p(-at); };
    std::vector<double> kept;
    for (std::size_t step = 0; step < 20100; ++step) {
      x = slice.step(x, beta, {step, 100}, random, 0, 1);
      ASSERT_EQ(x, last);
      if (step >= 100) kept.push_back(x);
    }
    EXPECT_TRUE(has_moments(kept, 2. / 7, std::sqrt(10. / (49 * 8))));
  }
}

TEST(RandomWalk, TunesItselfAndSamplesANormal) {
  Random random(5);
  RandomWalk walk(1e-3);
  double x = 0;
  std::vector<double> kept;
  for (std::size_t step = 0; step < 42000; ++step) {
    const double next = x + walk.jump(random);
    if (walk.accept((x * x - next * next) / 200, {step, 2000}, random)) x = next;
    if (step >= 2000) kept.push_back(x);
  }
  EXPECT_TRUE(has_moments(kept, 0, 10));
  EXPECT_NEAR(walk.tally("walk").accepted / 40000, 0.44, 0.1);
}

}  // namespace
}  // namespace epiweave
