#include "spatial/hotspots.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>

namespace epiweave {
namespace {

std::vector<double> cell_centres(double low, double high, double cell) {
  const double count = std::ceil((high - low) / cell - 1e-9);
  std::vector<double> centres(static_cast<std::size_t>(std::max(count, 1.0)));
  const double first = (low + high - cell * static_cast<double>(centres.size() - 1)) / 2;
  for (std::size_t k = 0; k < centres.size(); ++k) centres[k] = first + cell * k;
  return centres;
}

/// The mean density in each cell along one axis, of a kernel at `place`.
std::vector<double> kernel_profile(const HotspotMap& map, const std::vector<double>& centres,
                                   double place) {
  const auto beyond = [&](double edge) {
    return std::erfc((edge - place) / (map.bandwidth * std::numbers::sqrt2)) / 2;
  };
  std::vector<double> profile(centres.size());
  double before = beyond(centres[0] - map.cell / 2);
  for (std::size_t k = 0; k < centres.size(); ++k) {
    const double after = beyond(centres[k] + map.cell / 2);
    profile[k] = (before - after) / map.cell;
    before = after;
  }
  return profile;
}

}  // namespace

std::vector<Hotspot> HotspotMap::peaks(std::size_t most) const {
  const auto rows = static_cast<int>(y.size()), columns = static_cast<int>(x.size());
  std::vector<Hotspot> found;
  for (int here = 0; here < rows * columns; ++here) {
    const int row = here / columns, column = here % columns;
    bool highest = intensity[here] > 0;
    for (int r = std::max(row - 1, 0); r < std::min(row + 2, rows); ++r) {
      for (int c = std::max(column - 1, 0); c < std::min(column + 2, columns); ++c) {
        const int there = r * columns + c;
        if (std::pair(intensity[there], there) > std::pair(intensity[here], here)) highest = false;
      }
    }
    if (highest) found.push_back({{x[column], y[row]}, intensity[here]});
  }
  std::ranges::stable_sort(found, std::greater{}, &Hotspot::intensity);
  found.resize(std::min(found.size(), most));
  return found;
}

TopCells top_cells(const std::vector<PlanePoint>& points, double side, std::size_t most) {
  const PlaneBox box = bounding_box(points);
  // An event on the far border belongs to the last square, and opens no new one.
  const auto middle = [side](double value, double low, double length) {
    const double last = std::max(std::ceil(length / side - 1e-9) - 1, 0.0);
    return low + side * (std::min(std::floor((value - low) / side), last) + 0.5);
  };
  std::map<std::pair<double, double>, std::size_t> counts;
  for (const PlanePoint& point : points) {
    ++counts[{middle(point.y, box.low.y, box.height()), middle(point.x, box.low.x, box.width())}];
  }
  TopCells top{side, {}, 0};
  for (const auto& [place, events] : counts)
    top.cells.push_back({{place.second, place.first}, events});
  std::ranges::stable_sort(top.cells, std::greater{}, &TopCells::Cell::events);
  top.cells.resize(std::min(top.cells.size(), most));
  for (const TopCells::Cell& cell : top.cells) top.event_share += static_cast<double>(cell.events);
  top.event_share /= static_cast<double>(points.size());
  return top;
}

double scott_bandwidth(const std::vector<PlanePoint>& points) {
  const auto count = static_cast<double>(points.size());
  PlanePoint mean;
  for (const PlanePoint& point : points)
    mean = {mean.x + point.x / count, mean.y + point.y / count};
  double squares = 0;
  for (const PlanePoint& point : points) {
    squares += std::pow(point.x - mean.x, 2) + std::pow(point.y - mean.y, 2);
  }
  return std::sqrt(squares / (2 * (count - 1))) * std::pow(count, -1.0 / 6);
}

HotspotMap hotspot_map(const std::vector<PlanePoint>& points, double bandwidth, std::size_t cells) {
  const PlaneBox box = bounding_box(points);
  HotspotMap map;
  map.bandwidth = bandwidth;
  map.cell = (std::max(box.width(), box.height()) + 2 * bandwidth) / static_cast<double>(cells);
  map.x = cell_centres(box.low.x - bandwidth, box.high.x + bandwidth, map.cell);
  map.y = cell_centres(box.low.y - bandwidth, box.high.y + bandwidth, map.cell);
  map.intensity.resize(map.x.size() * map.y.size());
  for (const PlanePoint& point : points) {
    const std::vector<double> across = kernel_profile(map, map.x, point.x);
    const std::vector<double> up = kernel_profile(map, map.y, point.y);
    for (std::size_t row = 0; row < up.size(); ++row) {
      if (up[row] * map.cell < 1e-12) continue;
      double* line = &map.intensity[row * across.size()];
      for (std::size_t column = 0; column < across.size(); ++column) {
        line[column] += up[row] * across[column];
      }
    }
  }
  return map;
}

}  // namespace epiweave
