#include "kernels/local_kernels.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "kernels/target.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

/// Everything that the kernels return or store, for inputs that depend on `random` alone.
std::vector<double> local_outputs(const LocalKernels& k, Precision precision, Random random) {
  const std::size_t length = kRowMultiple * (1 + random.below(6)), rows = 9;
  Grid in(precision, 6, length), out(precision, rows, length + 2 * kRowMultiple);
  // The last times are padding for `score`.
  for (std::size_t t = 0; t + 3 < length; ++t) {
    in.set(0, t, random.normal());
    in.set(1, t, random.poisson(std::exp(random.uniform(-3, 4))));
    for (std::size_t row = 2; row < 6; ++row) in.set(row, t, std::exp(random.uniform(-4, 3)));
    out.set(2, t, random.normal());
  }
  const LocalRow row{length, {random.uniform(0.1, 3), random.uniform(0, 5)}, in.row(2), 0.8};
  const Row shocks = out.row(0, kRowMultiple);
  k.to_shocks(row, in.row(0), shocks);
  k.to_standardised(row, shocks, out.row(1));
  const LocalSlopes slopes = k.posterior_slopes(row, shocks, out.row(2));
  k.score({length, in.row(1), in.row(3), in.row(4), in.row(5), in.row(0), in.row(2), 1.3, 0.7,
           random.below(2) == 0 ? 0 : 0.2, 0.6},
          out.row(3), out.row(4));
  Grid scratch(precision, kSmootherRows, out.stride() + kRowMultiple);
  k.smooth({{0.01, std::exp(random.uniform(-1, 8))},
            length + kRowMultiple,
            length,
            out.row(3),
            out.row(4),
            0.3},
           scratch, out.row(5));
  const LocalScales scales = k.scales(2.5, out.row(4), length, out.row(6), out.row(7));
  std::vector<double> all{slopes.log_prior,
                          slopes.log_precision,
                          slopes.log_information,
                          k.log_prior(row.prior, length, shocks),
                          scales.sum,
                          scales.log_sum};
  for (std::size_t n = 0; n < rows * out.stride(); ++n)
    all.push_back(out.get(n / out.stride(), n % out.stride()));
  return all;
}

TEST(LocalKernels, EveryTargetAgreesWithThePlainVersion) {
  for (int trial = 0; trial < 24; ++trial) {
    const Precision precision = trial % 2 == 0 ? Precision::kSingle : Precision::kDouble;
    const auto expected =
        local_outputs(local_kernels(precision, "plain"), precision, Random(trial));
    for (const std::string& target : vector_targets()) {
      const auto found = local_outputs(local_kernels(precision, target), precision, Random(trial));
      for (std::size_t k = 0; k < found.size(); ++k) {
        ASSERT_NEAR(found[k], expected[k],
                    (trial % 2 == 0 ? 2e-5 : 1e-12) * (1 + std::abs(expected[k])))
            << target << ", trial " << trial << ", output " << k;
      }
    }
  }
}

TEST(LocalKernels, SmoothingNearlyRecoversTheSeriesThatSolvesItsSystem) {
  constexpr std::size_t kLength = 10 * kRowMultiple;
  Random random(1);
  for (const double step : {0.5, 5.0, 50.0}) {
    Grid rows(Precision::kDouble, 3, kLength);
    Grid scratch(Precision::kDouble, kSmootherRows, kLength + 2 * kRowMultiple);
    const SeenSeries series{{0.05, step}, kLength, kLength, rows.row(0), rows.row(1)};
    const auto truth = [](std::size_t t) { return std::sin(static_cast<double>(t) / 9); };
    for (std::size_t t = 0; t < kLength; ++t) {
      const double bend =
          2 * truth(t) - truth(t > 0 ? t - 1 : t) - truth(std::min(t + 1, kLength - 1));
      rows.set(1, t, random.uniform(0, 2));
      rows.set(0, t, (series.level() + rows.get(1, t)) * truth(t) + step * bend);
    }
    local_kernels(Precision::kDouble).smooth(series, scratch, rows.row(2));
    for (std::size_t t = 0; t < kLength; ++t) ASSERT_NEAR(rows.get(2, t), truth(t), 0.1) << step;
  }
}

// A flip compares two modes, so a jump between them would count against it.
TEST(LocalKernels, SmoothingIsContinuousInTheInformation) {
  constexpr std::size_t kLength = 4 * kRowMultiple;
  Random random(2);
  Grid rows(Precision::kDouble, 3, kLength);
  Grid scratch(Precision::kDouble, kSmootherRows, kLength + 2 * kRowMultiple);
  for (std::size_t t = 0; t < kLength; ++t) rows.set(0, t, random.normal());
  std::vector<double> before(kLength), after(kLength);
  for (int k = 0; k < 6000; ++k) {
    rows.write(1, std::vector<double>(kLength, 0.1 * std::exp(k / 1000.0)));
    local_kernels(Precision::kDouble)
        .smooth({{0.5, 2}, kLength, kLength, rows.row(0), rows.row(1)}, scratch, rows.row(2));
    rows.read(2, after);
    for (std::size_t t = 0; t < kLength && k > 0; ++t) ASSERT_NEAR(after[t], before[t], 1e-3) << k;
    before = after;
  }
}

}  // namespace
}  // namespace epiweave
