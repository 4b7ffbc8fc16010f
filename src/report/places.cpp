#include "report/places.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "diagnostics/intervals.hpp"
#include "graph/layout.hpp"

namespace epiweave {
namespace {

bool all_known(const std::vector<double>& values) {
  return !values.empty() && std::ranges::all_of(values, [](double v) { return std::isfinite(v); });
}

/// Fills a rectangle of 3 by 2. Units without an edge stand in rows underneath, since left to the
/// forces they would drift off and squeeze the others into a corner.
std::vector<PlanePoint> laid_out_places(std::size_t units, std::span<const LikelyEdge> shown) {
  std::vector<int> node_of(units, -1);
  int nodes = 0;
  for (const LikelyEdge& edge : shown) {
    for (const std::size_t unit : {edge.from, edge.to}) {
      if (node_of[unit] < 0) node_of[unit] = nodes++;
    }
  }
  Graph graph(nodes);
  for (const LikelyEdge& edge : shown) {
    if (edge.from != edge.to) graph.add_edge(node_of[edge.from], node_of[edge.to]);
  }
  const std::vector<PlanePoint> linked = force_layout(graph);
  const auto [west, east] = std::ranges::minmax(linked, {}, &PlanePoint::x);
  const auto [south, north] = std::ranges::minmax(linked, {}, &PlanePoint::y);
  // Few units are all named, and names need room.
  const auto across = static_cast<int>(3 + 1.5 * std::sqrt(static_cast<double>(units)));
  const int columns = units <= kRoomyUnits ? 4 : across;
  std::vector<PlanePoint> points(units);
  int alone = 0;
  for (std::size_t unit = 0; unit < units; ++unit) {
    if (const int node = node_of[unit]; node >= 0) {
      points[unit] = {3 * (linked[node].x - west.x) / std::max(east.x - west.x, 1e-9),
                      2 * (linked[node].y - south.y) / std::max(north.y - south.y, 1e-9)};
    } else {
      const std::div_t cell = std::div(alone++, columns);
      points[unit] = {3.0 * cell.rem / (columns - 1),
                      -0.3 - (units <= kRoomyUnits ? 1.5 : 2.0) * cell.quot / across};
    }
  }
  return points;
}

}  // namespace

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
