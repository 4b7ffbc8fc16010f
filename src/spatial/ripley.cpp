#include "spatial/ripley.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave {
namespace {

/// The first curve is the observed one. All enter the mean, so under the null they are
/// exchangeable and the test is exact.
double largest_gap_p_value(const std::vector<std::vector<double>>& curves) {
  const auto count = static_cast<double>(curves.size());
  std::vector<double> gaps(curves.size());
  for (std::size_t r = 0; r < curves[0].size(); ++r) {
    double mean = 0;
    for (const auto& curve : curves) mean += std::sqrt(curve[r]) / count;
    for (std::size_t k = 0; k < curves.size(); ++k) {
      gaps[k] = std::max(gaps[k], std::abs(std::sqrt(curves[k][r]) - mean));
    }
  }
  return std::ranges::count_if(gaps, [&](double gap) { return gap >= gaps[0]; }) / count;
}

}  // namespace

std::vector<double> ripley_k(std::vector<PlanePoint> points, double area, double max_radius,
                             std::size_t count) {
  std::ranges::sort(points, {}, &PlanePoint::x);
  const double per_length = static_cast<double>(count) / max_radius;
  std::vector<double> k(count);
  for (auto a = points.begin(); a != points.end(); ++a) {
    for (auto b = a + 1; b != points.end() && b->x - a->x < max_radius; ++b) {
      const double dx = b->x - a->x, dy = b->y - a->y;
      const double ring = std::sqrt(dx * dx + dy * dy) * per_length;
      if (ring < static_cast<double>(count)) ++k[static_cast<std::size_t>(ring)];
    }
  }
  std::partial_sum(k.begin(), k.end(), k.begin());
  for (double& value : k) value *= area / static_cast<double>(pair_count(points.size()));
  return k;
}

RipleyEnvelope ripley_envelope(std::vector<PlanePoint> points, const StudyWindow& window,
                               const RipleyDesign& design, Random& random) {
  if (points.size() > design.most_points) {
    random.shuffle(points);
    points.resize(design.most_points);
  }
  std::vector<std::vector<double>> curves;
  for (std::size_t pattern = 0; pattern <= design.simulations; ++pattern) {
    if (pattern > 0) std::ranges::generate(points, [&] { return window.draw(random); });
    curves.push_back(ripley_k(points, window.area(), design.max_radius, design.radii));
  }

  RipleyEnvelope envelope;
  envelope.points = points.size();
  envelope.observed = curves[0];
  envelope.p_value = largest_gap_p_value(curves);
  // One more pattern falls below the j-th lowest of n with probability j / (n + 1).
  const std::size_t tail = std::max<std::size_t>((design.simulations + 1) / 40, 1);
  std::vector<double> values(design.simulations);
  for (std::size_t r = 0; r < design.radii; ++r) {
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = curves[k + 1][r];
    std::ranges::sort(values);
    envelope.radius.push_back(design.max_radius * (r + 1.0) / design.radii);
    envelope.mean.push_back(std::accumulate(values.begin(), values.end(), 0.0) / values.size());
    envelope.low.push_back(values[tail - 1]);
    envelope.high.push_back(values[values.size() - tail]);
  }
  return envelope;
}

}  // namespace epiweave
