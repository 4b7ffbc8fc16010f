#include "input/shapes/outline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace epiweave {
namespace {

/// In degrees, about a metre: the rounding of coordinates, but not a river.
constexpr double kTouching = 1e-5;

struct Box {
  double west = HUGE_VAL, east = -HUGE_VAL, south = HUGE_VAL, north = -HUGE_VAL;

  void add(LonLat point) {
    west = std::min(west, point.lon);
    east = std::max(east, point.lon);
    south = std::min(south, point.lat);
    north = std::max(north, point.lat);
  }
  void add(const Outline& outline) {
    for (const Ring& ring : outline) {
      for (const LonLat point : ring.points) add(point);
    }
  }
  bool meets(const Box& other) const {
    return west <= other.east + kTouching && other.west <= east + kTouching &&
           south <= other.north + kTouching && other.south <= north + kTouching;
  }
};

struct Segment {
  LonLat from, to;
  Box box{};
};

/// Twice the signed area of a triangle.
double turn(LonLat a, LonLat b, LonLat c) {
  return (b.lon - a.lon) * (c.lat - a.lat) - (b.lat - a.lat) * (c.lon - a.lon);
}

double distance_to(LonLat point, LonLat from, LonLat to) {
  const double x = to.lon - from.lon, y = to.lat - from.lat;
  const double along = (point.lon - from.lon) * x + (point.lat - from.lat) * y;
  const double share = along > 0 ? std::min(along / (x * x + y * y), 1.0) : 0;
  return std::hypot(from.lon + share * x - point.lon, from.lat + share * y - point.lat);
}

bool segments_touch(const Segment& a, const Segment& b) {
  if (!a.box.meets(b.box)) return false;
  if (turn(a.from, a.to, b.from) * turn(a.from, a.to, b.to) < 0 &&
      turn(b.from, b.to, a.from) * turn(b.from, b.to, a.to) < 0) {
    return true;
  }
  return std::min({distance_to(a.from, b.from, b.to), distance_to(a.to, b.from, b.to),
                   distance_to(b.from, a.from, a.to), distance_to(b.to, a.from, a.to)}) <=
         kTouching;
}

/// From west to east.
std::vector<Segment> segments_of(const Outline& outline) {
  std::vector<Segment> segments;
  for (const Ring& ring : outline) {
    LonLat last = ring.points.back();
    for (const LonLat point : ring.points) {
      Segment& segment = segments.emplace_back(Segment{last, point});
      segment.box.add(last);
      segment.box.add(point);
      last = point;
    }
  }
  std::ranges::sort(segments, {}, [](const Segment& segment) { return segment.box.west; });
  return segments;
}

/// By the even-odd rule.
bool encloses(const std::vector<Segment>& segments, LonLat point) {
  bool inside = false;
  for (const auto& [from, to, box] : segments) {
    if ((from.lat > point.lat) != (to.lat > point.lat) &&
        (turn(from, to, point) > 0) == (to.lat > from.lat)) {
      inside = !inside;
    }
  }
  return inside;
}

/// Compares each segment of `first` with those of `second` that start within its span.
bool starts_touching(const std::vector<Segment>& first, const std::vector<Segment>& second,
                     const Box& around_second) {
  auto start = second.begin();
  for (const Segment& segment : first) {
    if (!segment.box.meets(around_second)) continue;
    while (start != second.end() && start->box.west < segment.box.west) ++start;
    for (auto other = start;
         other != second.end() && other->box.west <= segment.box.east + kTouching; ++other) {
      if (segments_touch(segment, *other)) return true;
    }
  }
  return false;
}

/// Douglas and Peucker's algorithm.
Ring simplified_ring(const Ring& ring, double tolerance) {
  const std::vector<LonLat>& points = ring.points;
  std::vector<bool> kept(points.size());
  kept[0] = true;
  std::vector<std::pair<std::size_t, std::size_t>> stretches{{0, points.size()}};
  while (!stretches.empty()) {
    const auto [first, last] = stretches.back();
    stretches.pop_back();
    double farthest = tolerance;
    std::size_t corner = first;
    for (std::size_t k = first + 1; k < last; ++k) {
      const double distance = distance_to(points[k], points[first], points[last % points.size()]);
      if (distance <= farthest) continue;
      farthest = distance;
      corner = k;
    }
    if (corner == first) continue;
    kept[corner] = true;
    stretches.emplace_back(first, corner);
    stretches.emplace_back(corner, last);
  }
  Ring simple{{}, ring.hole};
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (kept[k]) simple.points.push_back(points[k]);
  }
  return simple;
}

double ring_width(const Ring& ring) {
  Box box;
  for (const LonLat point : ring.points) box.add(point);
  return std::max(box.east - box.west, box.north - box.south);
}

}  // namespace

LonLat centroid(const Outline& outline) {
  // Longitudes are taken from the first, so that the date line splits nothing.
  const LonLat origin = outline[0].points[0];
  double total = 0;
  LonLat sum;
  for (const Ring& ring : outline) {
    const double shift = ring.points[0].lon - std::remainder(ring.points[0].lon - origin.lon, 360);
    const auto local = [&](LonLat point) {
      return LonLat{point.lon - shift, point.lat - origin.lat};
    };
    double area = 0;
    LonLat moment, last = local(ring.points.back());
    for (const LonLat corner : ring.points) {
      const LonLat point = local(corner);
      const double part = turn({}, last, point);
      area += part;
      moment.lon += part * (last.lon + point.lon) / 3;
      moment.lat += part * (last.lat + point.lat) / 3;
      last = point;
    }
    if (area == 0) continue;
    // A degree of longitude shrinks towards the poles.
    const double squeeze = std::cos((origin.lat + moment.lat / area) * std::numbers::pi / 180);
    const double weight = ((area < 0) == ring.hole ? 1 : -1) * std::abs(squeeze);
    total += weight * area;
    sum.lon += weight * moment.lon;
    sum.lat += weight * moment.lat;
  }
  if (!(total > 0)) return origin;
  return {std::remainder(origin.lon + sum.lon / total, 360),
          std::clamp(origin.lat + sum.lat / total, -90.0, 90.0)};
}

Graph touching(const std::vector<Outline>& outlines) {
  std::vector<Box> boxes(outlines.size());
  std::vector<std::vector<Segment>> segments;
  for (std::size_t unit = 0; unit < outlines.size(); ++unit) {
    boxes[unit].add(outlines[unit]);
    segments.push_back(segments_of(outlines[unit]));
  }
  Graph graph(static_cast<int>(outlines.size()));
  for (int a = 0; a < graph.nodes(); ++a) {
    for (int b = a + 1; b < graph.nodes(); ++b) {
      if (!boxes[a].meets(boxes[b])) continue;
      // A town may be drawn on top of the district around it, with no hole cut for it.
      if (starts_touching(segments[a], segments[b], boxes[b]) ||
          starts_touching(segments[b], segments[a], boxes[a]) ||
          encloses(segments[a], segments[b][0].from) ||
          encloses(segments[b], segments[a][0].from)) {
        graph.add_edge(a, b);
      }
    }
  }
  return graph;
}

std::vector<Outline> simplified(const std::vector<Outline>& outlines) {
  Box map;
  for (const Outline& outline : outlines) map.add(outline);
  const double tolerance = std::max(map.east - map.west, map.north - map.south) / 2000;
  std::vector<Outline> simple;
  for (const Outline& outline : outlines) {
    const Ring& largest = *std::ranges::max_element(outline, {}, ring_width);
    Outline& own = simple.emplace_back();
    for (const Ring& ring : outline) {
      const bool needed = &ring == &largest;
      Ring less =
          simplified_ring(ring, needed ? std::min(tolerance, ring_width(ring) / 10) : tolerance);
      if (less.points.size() >= 3) {
        own.push_back(std::move(less));
      } else if (needed) {
        own.push_back(ring);
      }
    }
  }
  return simple;
}

}  // namespace epiweave
