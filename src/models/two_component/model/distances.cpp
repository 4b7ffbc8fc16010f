#include "models/two_component/model/distances.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "graph/paths.hpp"

namespace epiweave::two_component {
namespace {

constexpr double kRadian = std::numbers::pi / 180;

bool on_sphere(const Data& data) {
  return data.by_unit.contains("lon") && data.by_unit.contains("lat");
}

bool on_plane(const Data& data) {
  return data.by_unit.contains("x") && data.by_unit.contains("y");
}

/// The haversine formula, in radians.
double arc(double lon1, double lat1, double lon2, double lat2) {
  const double north = std::sin((lat1 - lat2) * kRadian / 2);
  const double east = std::sin((lon1 - lon2) * kRadian / 2);
  const double half =
      north * north + std::cos(lat1 * kRadian) * std::cos(lat2 * kRadian) * east * east;
  return 2 * std::asin(std::sqrt(std::min(half, 1.0)));
}

Distances between_places(const Data& data, bool sphere, const std::string& option) {
  constexpr double kEarthRadius = 6371;
  const std::size_t units = data.units.size();
  const std::vector<double>&x = data.by_unit.at(sphere ? "lon" : "x"),
        &y = data.by_unit.at(sphere ? "lat" : "y");
  Distances all{std::vector<double>(units * units), sphere ? "km" : "the units of x and y",
                sphere ? kEarthRadius : 1};
  for (std::size_t i = 0; i < units; ++i) {
    if (std::isnan(x[i] + y[i])) {
      const char* name = std::isnan(x[i]) ? (sphere ? "lon" : "x") : (sphere ? "lat" : "y");
      reject_setting(option, fmt::format("in --units, {} is missing for {}", name, data.units[i]));
    }
    for (std::size_t j = 0; j < i; ++j) {
      all.values[i * units + j] = all.values[j * units + i] =
          sphere ? arc(x[i], y[i], x[j], y[j]) : std::hypot(x[i] - x[j], y[i] - y[j]);
    }
  }
  return all;
}

/// Units with no path between them are one border further apart than any others.
Distances along_borders(const Graph& borders) {
  Distances all{{}, "borders crossed"};
  for (int from = 0; from < borders.nodes(); ++from) {
    for (const int hops : hop_distances(borders, from)) all.values.push_back(hops);
  }
  std::ranges::replace(all.values, -1.0, std::ranges::max(all.values) + 1);
  return all;
}

Graph borders_of(const Data& data) {
  if (!data.by_pair.contains("border")) return data.graph;
  const std::size_t units = data.units.size();
  const std::vector<double>& border = data.by_pair.at("border");
  Graph borders(static_cast<int>(units));
  for (std::size_t pair = 0; pair < pair_count(units); ++pair) {
    const auto [from, to] = pair_at(pair);
    if (border[from * units + to] > 0) borders.add_edge(from, to);
  }
  return borders;
}

/// The units as points in space, where chords are in the order of arcs.
std::vector<std::array<double, 3>> points_of(const Data& data) {
  const bool sphere = on_sphere(data);
  const std::vector<double>&x = data.by_unit.at(sphere ? "lon" : "x"),
        &y = data.by_unit.at(sphere ? "lat" : "y");
  std::vector<std::array<double, 3>> points(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lon = x[i] * kRadian, lat = y[i] * kRadian;
    points[i] = sphere ? std::array{std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon),
                                    std::sin(lat)}
                       : std::array{x[i], y[i], 0.0};
  }
  return points;
}

/// `apart(other)` grows with the distance, and is negative or NaN if there is none.
template <class Apart>
void link_nearest(Graph& near, int unit, std::size_t count, Apart apart) {
  std::vector<std::pair<double, int>> others;
  others.reserve(near.nodes());
  for (int other = 0; other < near.nodes(); ++other) {
    if (const double gap = apart(other); other != unit && gap >= 0) others.emplace_back(gap, other);
  }
  const auto end = others.begin() + static_cast<std::ptrdiff_t>(std::min(count, others.size()));
  std::partial_sort(others.begin(), end, others.end());
  std::for_each(others.begin(), end, [&](const auto& other) { near.add_edge(unit, other.second); });
}

}  // namespace

Distances unit_distances(const Data& data, const std::string& option) {
  const std::size_t units = data.units.size();
  if (data.by_pair.contains("distance")) {
    Distances given{data.by_pair.at("distance"), "the units of the pair covariate distance"};
    for (std::size_t i = 0; i < units; ++i) given.values[i * units + i] = 0;
    if (!std::ranges::all_of(given.values, [](double distance) { return distance >= 0; }))
      reject_setting(option, "a distance is missing or negative");
    return given;
  }
  if (on_sphere(data) || on_plane(data)) return between_places(data, on_sphere(data), option);
  const Graph borders = borders_of(data);
  return borders.edge_count() > 0 ? along_borders(borders) : Distances{};
}

Graph nearest_units(const Data& data, std::size_t count) {
  // Unit by unit, since a table of all distances may be too large to make for a summary.
  const int units = static_cast<int>(data.units.size());
  Graph near(units);
  if (const auto given = data.by_pair.find("distance"); given != data.by_pair.end()) {
    for (int i = 0; i < units; ++i)
      link_nearest(near, i, count, [&](int j) { return given->second[i * data.units.size() + j]; });
  } else if (on_sphere(data) || on_plane(data)) {
    const auto points = points_of(data);
    for (int i = 0; i < units; ++i) {
      link_nearest(near, i, count, [&](int j) {
        const double x = points[i][0] - points[j][0], y = points[i][1] - points[j][1],
                     z = points[i][2] - points[j][2];
        return x * x + y * y + z * z;
      });
    }
  } else if (const Graph borders = borders_of(data); borders.edge_count() > 0) {
    for (int i = 0; i < units; ++i) {
      const std::vector<int> hops = hop_distances(borders, i);
      link_nearest(near, i, count, [&](int j) { return hops[j]; });
    }
  }
  return near;
}

}  // namespace epiweave::two_component
