#include "report/places.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "diagnostics/intervals.hpp"
#include "graph/layout.hpp"

namespace epiweave {
namespace {

bool all_known(const std::vector<double>& values) {
  return !values.empty() && std::ranges::all_of(values, [](double v) { return std::isfinite(v); });
}

/// Empty unless every unit has both coordinates.
std::vector<PlanePoint> given_places(const Tree& tree, const std::vector<std::string>& ids) {
  for (const bool degrees : {true, false}) {
    const std::vector<double> x = unit_numbers(tree, ids, degrees ? "lon" : "x");
    const std::vector<double> y = unit_numbers(tree, ids, degrees ? "lat" : "y");
    if (!all_known(x) || !all_known(y)) continue;
    // A degree of longitude shrinks with the cosine of the latitude.
    const double squeeze = degrees ? std::cos(sample_mean(y) * std::numbers::pi / 180) : 1;
    std::vector<PlanePoint> points(ids.size());
    for (std::size_t k = 0; k < ids.size(); ++k) points[k] = {squeeze * x[k], y[k]};
    return points;
  }
  return {};
}

std::vector<PlanePoint> laid_out_places(std::size_t units, std::span<const LikelyEdge> shown) {
  // Faint edges would pull everything into one knot, so they count only if there are no others.
  const double least = shown.empty() || shown[0].probability < 0.5 ? 0 : 0.5;
  Graph graph(static_cast<int>(units));
  for (const LikelyEdge& edge : shown) {
    if (edge.probability >= least && edge.from != edge.to) {
      graph.add_edge(static_cast<int>(edge.from), static_cast<int>(edge.to));
    }
  }
  return force_layout(graph);
}

}  // namespace

Placement place_units(const Tree& tree, const EdgeList& graph, std::span<const LikelyEdge> shown,
                      const Frame& frame) {
  std::vector<PlanePoint> points = given_places(tree, graph.ids);
  Placement placement{.at = {}, .geographic = !points.empty()};
  if (points.empty()) points = laid_out_places(graph.ids.size(), shown);
  const auto [west, east] = std::ranges::minmax(points, {}, &PlanePoint::x);
  const auto [south, north] = std::ranges::minmax(points, {}, &PlanePoint::y);
  const double units_per_pixel =
      std::max({(east.x - west.x) / frame.width, (north.y - south.y) / frame.height, 1e-300});
  placement.height = (north.y - south.y) / units_per_pixel;
  for (const PlanePoint& point : points) {
    placement.at.push_back(
        {frame.left + frame.width / 2 + (point.x - (west.x + east.x) / 2) / units_per_pixel,
         frame.top + (north.y - point.y) / units_per_pixel});
  }
  return placement;
}

}  // namespace epiweave
