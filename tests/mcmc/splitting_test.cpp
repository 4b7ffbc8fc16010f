#include "mcmc/splitting.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "mcmc/random.hpp"

namespace epiweave {
namespace {

/// Position and momentum after one step.
template <class Force>
std::array<double, 2> advanced(const SplittingStep& step, Force force, double position,
                               double momentum) {
  for (std::size_t k = 0; k < step.kicks.size(); ++k) {
    momentum += step.kicks[k].time * force(position + step.kicks[k].offset * force(position));
    if (k < step.drifts.size()) position += step.drifts[k] * momentum;
  }
  return {position, momentum};
}

std::array<double, 2> stepped(double time, double frequency, double position, double momentum) {
  return advanced(
      SplittingStep::three_stage(time), [&](double x) { return -frequency * frequency * x; },
      position, momentum);
}

TEST(ThreeStageStep, IsReversibleAndKeepsAStandardNormalsEnergy) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const double time = random.uniform(0.001, SplittingStep::kLongest), x = random.normal(),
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

TEST(ForceGradientStep, IsReversibleAndOfFourthOrder) {
  // The log of a Poisson mean, with a count of 2.
  const auto force = [](double x) { return 2 - std::exp(x); };
  const auto energy = [](std::array<double, 2> at) {
    return std::exp(at[0]) - 2 * at[0] + at[1] * at[1] / 2;
  };
  Random random(2);
  double coarse = 0, fine = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const std::array start{random.normal(0.5, 0.5), random.normal()};
    const auto error = [&](int steps) {
      const SplittingStep step = SplittingStep::force_gradient(1.0 / steps);
      std::array at = start;
      for (int k = 0; k < steps; ++k) at = advanced(step, force, at[0], at[1]);
      const double found = std::abs(energy(at) - energy(start));
      at[1] = -at[1];
      for (int k = 0; k < steps; ++k) at = advanced(step, force, at[0], at[1]);
      EXPECT_NEAR(at[0], start[0], 1e-10);
      return found;
    };
    coarse += error(8);
    fine += error(16);
  }
  EXPECT_NEAR(coarse / fine, 16, 1);
}

TEST(ForceGradientStep, IsStableAsFarAsItSays) {
  for (int k = 1; k < 340; ++k) {
    const auto force = [&](double x) { return -1e-4 * k * k * x; };
    EXPECT_LE(std::abs(advanced(SplittingStep::force_gradient(1), force, 1, 0)[0]), 1 + 1e-9) << k;
  }
}

}  // namespace
}  // namespace epiweave
