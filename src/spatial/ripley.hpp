#pragma once

#include <vector>

#include "spatial/window.hpp"

namespace epiweave {

/// Ripley's K at `count` evenly spaced radii up to `max_radius` (Mohler, equation 38). It has no
/// edge correction, so compare it with simulations in the same window and not with pi r^2.
std::vector<double> ripley_k(std::vector<PlanePoint> points, double area, double max_radius,
                             std::size_t count);

struct RipleyDesign {
  double max_radius = 1;
  std::size_t radii = 25;
  std::size_t simulations = 199;  ///< At least 39, for a 95% envelope.
  /// A larger pattern is thinned at random to this size, which leaves its K as it was on average.
  std::size_t most_points = 2000;
};

/// The observed K beside that of uniform patterns with as many points.
struct RipleyEnvelope {
  std::size_t points = 0;
  std::vector<double> radius, observed;
  std::vector<double> mean, low, high;  ///< At each radius, the band holds 95% of such patterns.
  /// One test over all radii, of the largest gap between sqrt(K) and its mean.
  double p_value = 1;
};

RipleyEnvelope ripley_envelope(std::vector<PlanePoint> points, const StudyWindow& window,
                               const RipleyDesign& design, Random& random);

}  // namespace epiweave
