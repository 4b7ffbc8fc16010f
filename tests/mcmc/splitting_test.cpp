#include "mcmc/splitting.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "mcmc/error_regression.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

/// Position and momentum of an oscillator after one step.
std::array<double, 2> stepped(double time, double frequency, double position, double momentum) {
  const ThreeStageStep step(time);
  for (std::size_t k = 0; k < step.kicks.size(); ++k) {
    momentum -= step.kicks[k] * frequency * frequency * position;
    if (k < step.drifts.size()) position += step.drifts[k] * momentum;
  }
  return {position, momentum};
}

TEST(ThreeStageStep, IsReversibleAndKeepsAStandardNormalsEnergy) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const double time = random.uniform(0.001, ThreeStageStep::kLongest), x = random.normal(),
                 p = random.normal(), frequency = random.uniform(0.1, 2);
    const auto [position, momentum] = stepped(time, 1, x, p);
    EXPECT_NEAR(std::hypot(position, momentum), std::hypot(x, p), 1e-12);
    EXPECT_NEAR(position, x * std::cos(time) + p * std::sin(time),
                0.01 * std::pow(time, 3) * std::hypot(x, p) + 1e-12);
    const auto there = stepped(time, frequency, x, p);
    EXPECT_NEAR(stepped(time, frequency, there[0], -there[1])[0], x, 1e-10);
  }
}

TEST(ThreeStageStep, IsStableAsFarAsItSays) {
  for (int k = 1; k < 460; ++k)
    EXPECT_LE(std::abs(stepped(0.1, 0.1 * k, 1, 0)[0]), 1 + 1e-9) << "frequency " << 0.1 * k;
}

TEST(ErrorRegression, CancelsALinearErrorAndIgnoresDivergences) {
  const std::array slopes{3.0, -40.0};
  const std::array from{1.0, 2.0, 0.0};
  ErrorRegression regression(2);
  Random random(2);
  for (int path = 0; path < 1000; ++path) {
    const double step = random.uniform(0.3, 0.6);
    const std::array to{random.normal(1, 1), random.normal(2, 0.1), random.normal()};
    double log_ratio = path % 50 == 7 ? -1e6 : random.normal(0, 0.3);
    for (std::size_t k = 0; k < slopes.size(); ++k)
      log_ratio += (step * step * slopes[k] - regression.force(k, step)) * (to[k] - from[k]);
    regression.learn(from, to, step, log_ratio);
  }
  // The standard errors are 0.06 and 0.6.
  EXPECT_NEAR(regression.force(0, 1), slopes[0], 0.25);
  EXPECT_NEAR(regression.force(1, 1), slopes[1], 2.5);
}

}  // namespace
}  // namespace epiweave
