#include "mcmc/hamiltonian.hpp"

#include <cmath>

#include "support/monte_carlo.hpp"

namespace epiweave {
namespace {

/// x[0] ~ Normal(0, 10); in each of 20 blocks, a ~ Normal(x[0], 0.1) and b ~ Normal(a, 1).
double nested_normals(std::span<const double> x, std::span<double> gradient) {
  double sum = -x[0] * x[0] / 200;
  gradient[0] = -x[0] / 100;
  for (std::size_t k = 1; k < x.size(); k += 2) {
    const double a = x[k] - x[0], b = x[k + 1] - x[k];
    sum -= 50 * a * a + b * b / 2;
    gradient[0] += 100 * a;
    gradient[k] = b - 100 * a;
    gradient[k + 1] = -b;
  }
  return sum;
}

ArrowMetric nested_metric() {
  ArrowMatrix information(1, 20, 2);
  differentiate(std::vector<double>(41), nested_normals, information);
  return {information, 1e-6};
}

TEST(ArrowMetric, GivesTheNewtonStep) {
  std::vector<double> x(41);
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = std::sin(k);
  climb(x, nested_normals, nested_metric());
  for (const double value : x) EXPECT_NEAR(value, 0, 1e-6);
}

TEST(Hamiltonian, CrossesANarrowRidgeInOneStep) {
  const ArrowMetric metric = nested_metric();
  Hamiltonian sampler;
  Random random(1);
  std::vector<double> x(41), top, square, gap;
  for (std::size_t step = 0; step < 2200; ++step) {
    sampler.step(x, nested_normals, metric, {step, 200}, random);
    if (step < 200) continue;
    top.push_back(x[0]);
    square.push_back(x[0] * x[0]);
    gap.push_back(std::pow(x[1] - x[0], 2));
  }
  EXPECT_TRUE(mean_matches(top, 0));
  EXPECT_TRUE(mean_matches(square, 100));
  EXPECT_TRUE(mean_matches(gap, 0.01));
  EXPECT_GT(ess_mean(ChainDraws{top}), 1500);
}

}  // namespace
}  // namespace epiweave
