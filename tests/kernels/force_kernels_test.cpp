#include "kernels/force_kernels.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "kernels/target.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

TEST(ForceKernel, EveryTargetGivesWhatThreePlainKernelsDo) {
  enum Name {
    kValid,
    kCounts,
    kOwn,
    kNear,
    kLambda,
    kX,
    kNational,
    kLevel,
    kScales,
    kCovariate,
    kRows
  };
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const Precision precision = trial % 2 == 0 ? Precision::kSingle : Precision::kDouble;
    const std::size_t times = 1 + random.below(200), length = padded_length(times);
    const double size = std::exp(random.uniform(-3, 6));
    const double phi = trial % 3 == 0 ? 0 : std::exp(random.uniform(-12, 3));
    Grid in(precision, kRows, length);
    for (std::size_t t = 0; t < length; ++t) {
      for (const Name row : {kOwn, kNear}) in.set(row, t, random.poisson(size));
      for (const Name row : {kX, kNational}) in.set(row, t, random.normal(0, 0.2));
      if (t >= times) continue;
      in.set(kValid, t, 1);
      in.set(kCounts, t, random.negative_binomial(size, 0.3));
      for (const Name row : {kLambda, kLevel, kScales, kCovariate})
        in.set(row, t, random.uniform(0.3, 1.2));
    }
    Grid between(precision, 4, length), wanted(precision, 3, length);
    const ShockedUnit unit{{length, in.row(kValid), in.row(kCounts), in.row(kOwn), in.row(kNear),
                            between.row(0), in.row(kLambda), size / 2, 0.4, 0, phi, 0.1},
                           {length, in.row(kX), in.row(kNational), in.row(kLevel), between.row(1),
                            between.row(2), in.row(kScales), in.row(kCovariate), 0.7},
                           random.uniform(0, 0.9),
                           random.uniform(0.5, 2)};
    const FieldKernels& field = plain_field_kernels(precision);
    const Kernels& plain = plain_kernels(precision);
    field.backgrounds(unit.shocks.x, unit.shocks.national, unit.shocks.level, unit.steady,
                      unit.stretch, unit.shocks.scales, length, between.row(0), between.row(1));
    const UnitSlopes counts =
        plain.slopes(unit.cells, between.row(2), wanted.row(1), between.row(3));
    const ShockSums shocks = field.shock_slopes(unit.shocks, wanted.row(2));
    field.product(1, between.row(2), between.row(0), length, wanted.row(0));
    field.product(1 / unit.cells.endemic, between.row(2), in.row(kValid), length, between.row(3));
    const double direct = plain.dot(between.row(3), in.row(kNear), length);

    const double error = (trial % 2 == 0 ? 2e-6 : 1e-9) * (1 + size);
    for (const std::string& target : vector_targets()) {
      SCOPED_TRACE(target + ", trial " + std::to_string(trial));
      Grid found(precision, 3, length);
      const UnitForces sums =
          force_kernel(precision, target)(unit, {found.row(0), found.row(1), found.row(2)});
      for (const auto& [got, right] : {std::pair{sums.counts.endemic, counts.endemic},
                                       {sums.counts.local, counts.local},
                                       {sums.counts.imported, direct},
                                       {sums.counts.log_overdispersion, counts.log_overdispersion},
                                       {sums.shocks.stretch, shocks.stretch},
                                       {sums.shocks.covariate, shocks.covariate},
                                       {sums.shocks.steady, shocks.steady}})
        EXPECT_NEAR(got, right, error * static_cast<double>(times));
      for (std::size_t n = 0; n < 3 * times; ++n)
        ASSERT_NEAR(found.get(n / times, n % times), wanted.get(n / times, n % times), 4 * error)
            << n;
    }
  }
}

}  // namespace
}  // namespace epiweave
