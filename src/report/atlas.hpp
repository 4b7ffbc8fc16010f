#pragma once

#include <string>
#include <vector>

#include "base/tree.hpp"
#include "report/svg.hpp"

namespace epiweave {

/// The units of the counts as shapes on a plane: their outlines if the fit has any, and else
/// circles at their coordinates. A page holds the shapes once, and each of its maps refers to them.
struct Atlas {
  std::vector<std::string> ids, names;
  /// SVG path data by unit, within `width` and `height`. None if the units cannot be placed.
  std::vector<std::string> paths;
  std::vector<Pixel> centres;
  std::vector<std::size_t> order;  ///< The largest first, so that none hides one inside it.
  double width = 0, height = 0;
  bool outlined = false;

  bool placed() const { return !paths.empty(); }
};

Atlas make_atlas(const Tree& tree);

/// An atlas, scaled to stand at the top of a frame and in its middle.
class MapView {
 public:
  MapView(const Atlas& atlas, const Frame& frame);

  double width() const { return scale_ * atlas_.width; }
  double height() const { return scale_ * atlas_.height; }
  Pixel centre(std::size_t unit) const;
  /// `fills` and `tips` are by unit.
  void draw(Svg& svg, const std::vector<const char*>& fills,
            const std::vector<std::string>& tips) const;

 private:
  const Atlas& atlas_;
  double scale_;
  Pixel origin_;
};

}  // namespace epiweave
