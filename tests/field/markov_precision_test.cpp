#include "field/markov_precision.hpp"

#include <gtest/gtest.h>

#include <Eigen/LU>
#include <cmath>

#include "mcmc/random.hpp"

namespace epiweave {
namespace {

constexpr int kMarkovLength = 16;

/// With a level of 2 and a smoothness of 3.
MarkovPrecision markov_with(const std::vector<double>& information) {
  const CosineTransform cosines(kMarkovLength);
  std::vector<double> by_cosine = cosines.cosines;
  for (double& value : by_cosine) value = 2 + 3 * (2 - 2 * value);
  MarkovPrecision markov(cosines, by_cosine);
  markov.set_information(information);
  return markov;
}

std::vector<double> positive_series(Random& random) {
  std::vector<double> series(kMarkovLength);
  for (double& value : series) value = std::exp(random.normal(0, 2));
  return series;
}

TEST(MarkovPrecision, RecoversAnAutoregressionAndSolvesWithIt) {
  Random random(1);
  const std::vector<double> information = positive_series(random), side = positive_series(random);
  const std::vector<double> x = markov_with(information).solve(side);
  for (int t = 0; t < kMarkovLength; ++t) {
    const double steps = 2 * x[t] - x[std::max(t - 1, 0)] - x[std::min(t + 1, kMarkovLength - 1)];
    EXPECT_NEAR((information[t] + 2) * x[t] + 3 * steps, side[t], 1e-9) << t;
  }
}

TEST(MarkovPrecision, TransportKeepsTheSumHasItsJacobianAndIsUndone) {
  Random random(2);
  for (int trial = 0; trial < 10; ++trial) {
    const MarkovPrecision from = markov_with(positive_series(random)),
                          to = markov_with(positive_series(random));
    Eigen::MatrixXd map(kMarkovLength - 1, kMarkovLength - 1);
    double log_jacobian = 0;
    for (int k = 0; k < kMarkovLength - 1; ++k) {
      std::vector<double> series(kMarkovLength);
      series[k] = 1;
      series.back() = -1;
      const std::vector<double> start = series;
      log_jacobian = from.transport(series, to);
      map.col(k) = Eigen::Map<Eigen::VectorXd>(series.data(), kMarkovLength - 1);
      EXPECT_NEAR(map.col(k).sum() + series.back(), 0, 1e-10);
      EXPECT_NEAR(to.transport(series, from), -log_jacobian, 1e-10);
      for (int t = 0; t < kMarkovLength; ++t) EXPECT_NEAR(series[t], start[t], 1e-10);
    }
    EXPECT_NEAR(std::log(map.determinant()), log_jacobian, 1e-9);
  }
}

}  // namespace
}  // namespace epiweave
