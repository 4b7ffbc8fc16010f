#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "spatial/hotspots.hpp"
#include "spatial/lorenz.hpp"
#include "spatial/ripley.hpp"

namespace epiweave {
namespace {

TEST(Lorenz, GiniIsHalfTheRelativeMeanDifference) {
  const std::vector<double> cases{3, 0, 12, 7, 7, 1};
  double differences = 0;
  for (const double a : cases) {
    for (const double b : cases) differences += std::abs(a - b);
  }
  const LorenzCurve curve = lorenz_curve(cases, std::vector<double>(6, 1));
  EXPECT_NEAR(curve.gini, differences / (2 * 6 * 30), 1e-12);
  EXPECT_EQ(curve.units_holding(0.4), 1U);
  EXPECT_EQ(curve.units_holding(0.5), 2U);
  EXPECT_NEAR(lorenz_curve({2, 6, 20}, {1, 3, 10}).gini, 0, 1e-12);
}

TEST(StudyWindow, DrawsUniformlyInTheHull) {
  const auto window =
      StudyWindow::hull_of({{0, 0}, {1, 0}, {1, 0.5}, {3, 0}, {1, 1}, {0, 1}, {0, 1}});
  EXPECT_EQ(window.corners().size(), 4U);
  EXPECT_DOUBLE_EQ(window.area(), 2);
  Random random(1);
  double in_square = 0;
  for (int k = 0; k < 10000; ++k) {
    const PlanePoint point = window.draw(random);
    ASSERT_LE(point.x + 2 * point.y, 3);
    in_square += point.x < 1 ? 1e-4 : 0;
  }
  EXPECT_NEAR(in_square, 0.5, 4 * 0.005);
  EXPECT_EQ(StudyWindow::hull_of({{0, 0}, {1, 1}, {2, 2}}).area(), 0);
}

TEST(Ripley, CountsPairsStrictlyWithinEachRadius) {
  EXPECT_THAT(ripley_k({{0, 0}, {3, 4}, {0, 0.5}}, 6, 5, 5), testing::ElementsAre(2, 2, 2, 2, 4));
}

TEST(Ripley, UniformPatternsPassAndClustersFail) {
  const auto window = StudyWindow::box_of({{0, 0}, {1, 1}});
  const RipleyDesign design{.max_radius = 0.25, .radii = 5, .simulations = 39};
  Random random(2);
  std::vector<PlanePoint> points(60);
  constexpr int kTrials = 400;
  double rejected = 0, outside = 0, mean = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    for (PlanePoint& point : points) point = window.draw(random);
    const RipleyEnvelope k = ripley_envelope(points, window, design, random);
    rejected += k.p_value <= 0.05 ? 1 : 0;
    outside += k.observed[4] < k.low[4] || k.observed[4] > k.high[4] ? 1 : 0;
    mean += k.mean[4] / kTrials;
  }
  const double tolerance = 3 * std::sqrt(kTrials * 0.05 * 0.95);
  EXPECT_NEAR(rejected, 0.05 * kTrials, tolerance);
  EXPECT_NEAR(outside, 0.05 * kTrials, tolerance);
  // The chance that two points in the unit square are within 1/4 of each other.
  EXPECT_NEAR(mean, std::numbers::pi / 16 - 8.0 / 3 / 64 + 1.0 / 512, 5e-4);

  for (int k = 0; k < 25; ++k) points[k] = {random.normal(0.5, 0.03), random.normal(0.5, 0.03)};
  const RipleyEnvelope clustered = ripley_envelope(points, window, design, random);
  EXPECT_EQ(clustered.p_value, 1.0 / 40);
  EXPECT_GT(clustered.observed[1], clustered.high[1]);
}

TEST(Hotspots, FindsTheClustersAndKeepsTheMass) {
  std::vector<PlanePoint> points(30, {3, 7});
  points.insert(points.end(), 10, {8, 2});
  points.insert(points.end(), {{0, 0}, {10, 12}});
  const HotspotMap map = hotspot_map(points, 0.5, 200);
  const std::vector<Hotspot> peaks = map.peaks(2);
  EXPECT_LT(std::hypot(peaks[0].place.x - 3, peaks[0].place.y - 7), map.cell);
  EXPECT_LT(std::hypot(peaks[1].place.x - 8, peaks[1].place.y - 2), map.cell);
  EXPECT_NEAR(peaks[0].intensity, 30 / (2 * std::numbers::pi * 0.25), 0.1);
  // Each corner point keeps the 84% of its kernel, each way, that the margin holds.
  EXPECT_NEAR(
      std::accumulate(map.intensity.begin(), map.intensity.end(), 0.0) * map.cell * map.cell,
      40 + 2 * 0.8413 * 0.8413, 0.05);
}

}  // namespace
}  // namespace epiweave
