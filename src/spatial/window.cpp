#include "spatial/window.hpp"

#include <algorithm>

namespace epiweave {
namespace {

/// Positive if the corners turn anticlockwise.
double signed_area(PlanePoint a, PlanePoint b, PlanePoint c) {
  return ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
}

}  // namespace

PlaneBox bounding_box(const std::vector<PlanePoint>& points) {
  const auto [left, right] = std::ranges::minmax(points, {}, &PlanePoint::x);
  const auto [bottom, top] = std::ranges::minmax(points, {}, &PlanePoint::y);
  return {{left.x, bottom.y}, {right.x, top.y}};
}

StudyWindow::StudyWindow(std::vector<PlanePoint> corners) : corners_(std::move(corners)) {
  for (std::size_t k = 2; k < corners_.size(); ++k) {
    fan_areas_.push_back(area() + signed_area(corners_[0], corners_[k - 1], corners_[k]));
  }
}

StudyWindow StudyWindow::box_of(const std::vector<PlanePoint>& points) {
  const auto [low, high] = bounding_box(points);
  return StudyWindow({low, {high.x, low.y}, high, {low.x, high.y}});
}

// Andrew's monotone chain: the lower side from the left, then the upper side from the right.
StudyWindow StudyWindow::hull_of(std::vector<PlanePoint> points) {
  std::ranges::sort(points, {}, [](PlanePoint point) { return std::pair(point.x, point.y); });
  std::vector<PlanePoint> hull;
  for (int side = 0; side < 2; ++side) {
    const std::size_t fixed = hull.size();
    for (const PlanePoint& point : points) {
      while (hull.size() >= fixed + 2 &&
             signed_area(hull[hull.size() - 2], hull.back(), point) <= 0) {
        hull.pop_back();
      }
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return StudyWindow(std::move(hull));
}

PlanePoint StudyWindow::draw(Random& random) const {
  const auto k =
      std::ranges::lower_bound(fan_areas_, random.uniform() * area()) - fan_areas_.begin();
  const PlanePoint a = corners_[0], b = corners_[k + 1], c = corners_[k + 2];
  double u = random.uniform(), v = random.uniform();
  if (u + v > 1) {
    u = 1 - u;
    v = 1 - v;
  }
  return {a.x + u * (b.x - a.x) + v * (c.x - a.x), a.y + u * (b.y - a.y) + v * (c.y - a.y)};
}

}  // namespace epiweave
