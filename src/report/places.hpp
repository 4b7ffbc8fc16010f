#pragma once

#include <span>
#include <vector>

#include "graph/layout.hpp"
#include "report/svg.hpp"
#include "summary/groups.hpp"

namespace epiweave {

/// Beyond this many units a map is crowded: lines are thinner, and only large places are named.
inline constexpr std::size_t kRoomyUnits = 40;

struct Placement {
  std::vector<Pixel> at;    ///< By unit.
  bool geographic = false;  ///< False if the units have no coordinates, and were laid out.
  double height = 0;        ///< Of the part of the frame that is used.
};

/// By longitude and latitude, or else by x and y. Empty unless every unit has both.
std::vector<PlanePoint> given_places(const Tree& tree, const std::vector<std::string>& ids);

/// Places the graph's units at the top of `frame`, undistorted: by longitude and latitude, by x and
/// y, or else so that the ends of the `shown` edges lie close together. `shown` is not empty.
Placement place_units(const Tree& tree, const EdgeList& graph, std::span<const LikelyEdge> shown,
                      const Frame& frame);

}  // namespace epiweave
