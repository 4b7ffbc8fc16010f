#pragma once

#include <vector>

#include "graph/layout.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

struct PlaneBox {
  PlanePoint low;
  PlanePoint high;

  double width() const { return high.x - low.x; }
  double height() const { return high.y - low.y; }
};

/// Needs a point.
PlaneBox bounding_box(const std::vector<PlanePoint>& points);

/// The convex region in which events could have been seen.
class StudyWindow {
 public:
  static StudyWindow box_of(const std::vector<PlanePoint>& points);
  static StudyWindow hull_of(std::vector<PlanePoint> points);

  /// Anticlockwise.
  const std::vector<PlanePoint>& corners() const { return corners_; }
  /// 0 if the points lie on a line.
  double area() const { return fan_areas_.empty() ? 0 : fan_areas_.back(); }
  /// A uniform point. Needs an area.
  PlanePoint draw(Random& random) const;

 private:
  explicit StudyWindow(std::vector<PlanePoint> corners);

  std::vector<PlanePoint> corners_;
  std::vector<double> fan_areas_;  ///< Running total of the triangles from the first corner.
};

}  // namespace epiweave
