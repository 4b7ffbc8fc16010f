#include "graph/layout.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {
namespace {

/// Keeps the proportions, and centres the shorter side.
void fit_to_unit_square(std::vector<PlanePoint>& points) {
  const auto [left, right] = std::ranges::minmax(points, {}, &PlanePoint::x);
  const auto [bottom, top] = std::ranges::minmax(points, {}, &PlanePoint::y);
  const double side = std::max({right.x - left.x, top.y - bottom.y, 1e-12});
  for (PlanePoint& point : points) {
    point.x = std::clamp(0.5 + (point.x - (left.x + right.x) / 2) / side, 0.0, 1.0);
    point.y = std::clamp(0.5 + (point.y - (bottom.y + top.y) / 2) / side, 0.0, 1.0);
  }
}

}  // namespace

std::vector<PlanePoint> force_layout(const Graph& graph, Random random) {
  const int nodes = graph.nodes();
  if (nodes == 0) return {};
  // Lengths are in units of the ideal edge, so the drawing is about sqrt(nodes) wide.
  const double radius = std::sqrt(nodes);
  std::vector<PlanePoint> points(nodes);
  for (PlanePoint& point : points) {
    point = {random.uniform(-radius, radius), random.uniform(-radius, radius)};
  }

  constexpr double kPairBudget = 1e8;
  const bool sampled = nodes > 1000;
  std::vector<PlanePoint> others(sampled ? std::max(16, 1'000'000 / nodes) : nodes);
  const double weight = static_cast<double>(nodes) / static_cast<double>(others.size());
  const int rounds = static_cast<int>(
      std::clamp(kPairBudget / nodes / static_cast<double>(others.size()), 20.0, 300.0));
  // A pull to the centre keeps isolated nodes from flying off and shrinking all the rest.
  constexpr double kGravity = 0.25;

  for (int round = 0; round < rounds; ++round) {
    const double cooling = 1 - static_cast<double>(round) / rounds;
    const double longest_step = 0.5 * radius * cooling * cooling + 0.01;
    for (std::size_t k = 0; k < others.size(); ++k) {
      others[k] = points[sampled ? random.below(nodes) : k];
    }
    for (int node = 0; node < nodes; ++node) {
      PlanePoint& point = points[node];
      PlanePoint force{-kGravity * point.x, -kGravity * point.y};
      for (const PlanePoint& other : others) {
        const double dx = point.x - other.x, dy = point.y - other.y;
        const double push = weight / (dx * dx + dy * dy + 1e-9);
        force.x += push * dx;
        force.y += push * dy;
      }
      for (const int neighbour : graph.neighbours(node)) {
        const double dx = points[neighbour].x - point.x, dy = points[neighbour].y - point.y;
        const double pull = std::sqrt(dx * dx + dy * dy);
        force.x += pull * dx;
        force.y += pull * dy;
      }
      const double scale = std::min(1.0, longest_step / (std::hypot(force.x, force.y) + 1e-12));
      point.x += scale * force.x;
      point.y += scale * force.y;
    }
  }
  fit_to_unit_square(points);
  return points;
}

}  // namespace epiweave
