#include "report/atlas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/error.hpp"
#include "report/places.hpp"
#include "summary/groups.hpp"

namespace epiweave {
namespace {

/// The longer side, in the whole steps that paths are written in: about three to a pixel.
constexpr double kAtlasSide = 2400;
constexpr std::size_t kMostOutlineBytes = 700'000;

struct Ring {
  std::size_t unit = 0;
  std::vector<Pixel> points;
};

struct Bounds {
  Pixel low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};

  void add(Pixel point) {
    low = {std::fmin(low.x, point.x), std::fmin(low.y, point.y)};
    high = {std::fmax(high.x, point.x), std::fmax(high.y, point.y)};
  }
  double width() const { return std::max(high.x - low.x, 0.0); }
  double height() const { return std::max(high.y - low.y, 0.0); }
};

/// In degrees.
std::vector<Ring> stored_rings(const Tree& tree, std::size_t units) {
  const auto lon = numbers_of(tree, "constant_data", "outline_lon");
  const auto lat = numbers_of(tree, "constant_data", "outline_lat");
  const auto sizes = numbers_of(tree, "constant_data", "outline_ring_size");
  const auto owners = numbers_of(tree, "constant_data", "outline_ring_unit");
  std::vector<Ring> rings;
  for (std::size_t k = 0, next = 0; k < std::min(sizes.size(), owners.size()); ++k) {
    const auto left = static_cast<double>(std::min(lon.size(), lat.size()) - next);
    if (std::isnan(sizes[k]) || sizes[k] < 0 || sizes[k] > left)
      fail_input("the result is damaged: its outlines have too few points");
    Ring ring{unit_position(owners[k], units), {}};
    for (const std::size_t end = next + static_cast<std::size_t>(sizes[k]); next < end; ++next) {
      if (std::isfinite(lon[next] + lat[next])) ring.points.push_back({lon[next], lat[next]});
    }
    if (ring.points.size() >= 3) rings.push_back(std::move(ring));
  }
  return rings;
}

/// NaN where a unit has no longitude and latitude.
std::vector<Pixel> centres_in_degrees(const Tree& tree, const std::vector<std::string>& ids) {
  std::vector<Pixel> centres(ids.size(), {NAN, NAN});
  const std::vector<double> lon = unit_numbers(tree, ids, "lon");
  const std::vector<double> lat = unit_numbers(tree, ids, "lat");
  for (std::size_t k = 0; k < std::min(lon.size(), lat.size()); ++k) {
    if (std::isfinite(lon[k] + lat[k])) centres[k] = {lon[k], lat[k]};
  }
  return centres;
}

/// Equirectangular, true at the middle latitude. A region across the date line stays in one piece.
void project_degrees(const std::vector<Pixel*>& points) {
  const auto eastwards = [](Pixel point) { return point.x < 0 ? point.x + 360 : point.x; };
  Bounds plain, turned;
  for (const Pixel* point : points) {
    plain.add(*point);
    turned.add({eastwards(*point), point->y});
  }
  const double squeeze = std::cos((plain.low.y + plain.high.y) * std::numbers::pi / 360);
  for (Pixel* point : points)
    point->x = squeeze * (turned.width() < plain.width() - 1 ? eastwards(*point) : point->x);
}

/// On a grid of this step, so that neighbours keep the points that they share.
std::string ring_path(const Ring& ring, long step) {
  std::string path;
  long x = 0, y = 0, corners = 0;
  for (const Pixel point : ring.points) {
    const long next_x = step * std::lround(point.x / static_cast<double>(step));
    const long next_y = step * std::lround(point.y / static_cast<double>(step));
    if (corners > 0 && next_x == x && next_y == y) continue;
    path += corners == 0 ? fmt::format("M{} {}l", next_x, next_y)
                         : fmt::format("{} {} ", next_x - x, next_y - y);
    x = next_x;
    y = next_y;
    ++corners;
  }
  return corners < 3 ? "" : path + "z";
}

std::vector<std::string> outline_paths(const std::vector<Ring>& rings, std::size_t units) {
  for (long step = 1;; step *= 2) {
    std::vector<std::string> paths(units);
    std::size_t bytes = 0;
    for (const Ring& ring : rings) {
      const std::string path = ring_path(ring, step);
      paths[ring.unit] += path;
      bytes += path.size();
    }
    if (bytes <= kMostOutlineBytes) return paths;
  }
}

std::string circle_path(Pixel centre, double radius) {
  if (std::isnan(centre.x)) return "";
  return fmt::format("M{0:.0f} {1:.0f}a{2:.0f} {2:.0f} 0 1 0 1 0z", centre.x, centre.y - radius,
                     radius);
}

}  // namespace

Atlas make_atlas(const Tree& tree) {
  Atlas atlas;
  atlas.ids = labels_of(tree, "observed_data", "unit");
  atlas.names = unit_names(tree, atlas.ids);
  const std::size_t units = atlas.ids.size();
  if (units < 2) return atlas;
  std::vector<Ring> rings = stored_rings(tree, units);
  atlas.outlined = !rings.empty();
  if (atlas.outlined) {
    atlas.centres = centres_in_degrees(tree, atlas.ids);
  } else {
    for (const PlanePoint& point : given_places(tree, atlas.ids))
      atlas.centres.push_back({point.x, point.y});
  }
  std::vector<Pixel*> points;
  for (Pixel& centre : atlas.centres) points.push_back(&centre);
  for (Ring& ring : rings) {
    for (Pixel& point : ring.points) points.push_back(&point);
  }
  if (atlas.outlined) project_degrees(points);

  Bounds bounds;
  for (const Pixel* point : points) bounds.add(*point);
  const double scale = kAtlasSide / std::max(bounds.width(), bounds.height());
  if (!std::isfinite(scale) || scale == 0) return atlas;
  const double radius =
      atlas.outlined ? 12 : std::clamp(0.3 * kAtlasSide / std::sqrt(units), 12.0, 80.0);
  for (Pixel* point : points) {
    *point = {radius + scale * (point->x - bounds.low.x),
              radius + scale * (bounds.high.y - point->y)};
  }
  atlas.width = 2 * radius + scale * bounds.width();
  atlas.height = 2 * radius + scale * bounds.height();

  std::vector<Bounds> extents(units);
  for (const Ring& ring : rings) {
    for (const Pixel point : ring.points) extents[ring.unit].add(point);
  }
  atlas.paths = outline_paths(rings, units);
  for (std::size_t unit = 0; unit < units; ++unit) {
    // With no outline either, the middle of infinite bounds is NaN again.
    const auto [low, high] = extents[unit];
    Pixel& centre = atlas.centres[unit];
    if (std::isnan(centre.x)) centre = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    if (atlas.paths[unit].empty()) atlas.paths[unit] = circle_path(centre, radius);
  }
  atlas.order.resize(units);
  std::iota(atlas.order.begin(), atlas.order.end(), 0);
  std::ranges::stable_sort(atlas.order, std::greater<>(), [&](std::size_t unit) {
    return extents[unit].width() * extents[unit].height();
  });
  return atlas;
}

MapView::MapView(const Atlas& atlas, const Frame& frame)
    : atlas_(atlas),
      scale_(std::min(frame.width / atlas.width, frame.height / atlas.height)),
      origin_{frame.left + (frame.width - scale_ * atlas.width) / 2, frame.top} {}

Pixel MapView::centre(std::size_t unit) const {
  return {origin_.x + scale_ * atlas_.centres[unit].x, origin_.y + scale_ * atlas_.centres[unit].y};
}

void MapView::draw(Svg& svg, const std::vector<const char*>& fills,
                   const std::vector<std::string>& tips) const {
  std::vector<ShapeUse> uses;
  uses.reserve(atlas_.order.size());
  for (const std::size_t unit : atlas_.order) uses.push_back({unit, fills[unit], tips[unit]});
  svg.shapes(origin_, scale_, uses);
}

}  // namespace epiweave
