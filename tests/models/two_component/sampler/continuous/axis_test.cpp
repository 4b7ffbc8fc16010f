#include "models/two_component/sampler/continuous/axis.hpp"

#include <cmath>

#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

TEST(Axis, RampsInvertAndKnowTheirSlopes) {
  const Spec spec(options_from("shocks graph=none"), ring_frame(3, 10));
  const ScalarPrior& prior = spec.blocks[kShockPersistence].priors[0];
  Random random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const BoundedValue usual = bounded_value(random.normal(0, 3), prior);
    const Axis ramp = Axis::ramp(prior, usual.value);
    EXPECT_NEAR(ramp.at(ramp.of(usual.value)).stretch / usual.stretch, 1, 0.06);
    const Axis axis = trial % 2 == 0 ? ramp : Axis::near_one(prior, usual.value);

    const double value = bounded_value(random.normal(0, 4), prior).value, y = axis.of(value);
    const BoundedValue at = axis.at(y), above = axis.at(y + 1e-4), below = axis.at(y - 1e-4);
    EXPECT_NEAR(at.value, value, 1e-12);
    EXPECT_NEAR((above.value - below.value) / 2e-4, at.stretch, 1e-6 * at.stretch + 1e-11);
    EXPECT_NEAR(std::log(above.stretch / below.stretch) / 2e-4, at.log_stretch_slope, 1e-6);
    EXPECT_GE(axis.at(-1e9).value, prior.low());
    EXPECT_LE(axis.at(1e9).value, prior.high());
  }
}

// A metric that was learned at the bound must stay stable if the value leaves it.
TEST(Axis, ARampAboveACutIsNoSteeperFarFromIt) {
  const Spec spec(options_from("shocks"), ring_frame(3, 10));
  const ScalarPrior& prior = spec.blocks[kEdgeWeight].priors[0];
  const Axis axis = Axis::ramp(prior, prior.low() + 1e-4);
  for (const double excess : {1e-6, 1e-4, 1e-2}) {
    const double y = axis.of(prior.low() + excess);
    EXPECT_NEAR(axis.at(y).value, prior.low() + excess, 1e-12);
    EXPECT_NEAR((axis.at(y + 1e-3).value - axis.at(y - 1e-3).value) / 2e-3, axis.at(y).stretch,
                1e-9);
    EXPECT_LE(axis.at(y).stretch, 1.001e-4);
  }
}

TEST(Axis, ARampAtABoundIsThePlainAxis) {
  const Spec spec(options_from("shocks graph=none"), ring_frame(3, 10));
  const ScalarPrior& prior = spec.blocks[kSteadyShare].priors[0];
  for (const double usual : {prior.low(), prior.high()})
    EXPECT_EQ(Axis::ramp(prior, usual).at(0.7).value, Axis(prior).at(0.7).value);
}

}  // namespace
}  // namespace epiweave::two_component
