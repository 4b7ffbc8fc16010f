#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace epiweave {

struct LonLat {
  double lon = 0, lat = 0;
  bool operator==(const LonLat&) const = default;
};

/// At least three points, of which the last is joined to the first.
struct Ring {
  std::vector<LonLat> points;
  bool hole = false;
};

/// All the rings of a unit; at least one.
using Outline = std::vector<Ring>;

/// The centre of the area.
LonLat centroid(const Outline& outline);

/// Links the outlines that touch, if only at a corner, or overlap.
Graph touching(const std::vector<Outline>& outlines);

/// For a map: without detail below 1/2000 of its width. Each outline keeps its largest ring.
std::vector<Outline> simplified(const std::vector<Outline>& outlines);

}  // namespace epiweave
