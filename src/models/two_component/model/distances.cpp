#include "models/two_component/model/distances.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/error.hpp"
#include "graph/paths.hpp"

namespace epiweave::two_component {
namespace {

/// The haversine formula, in radians.
double arc(double lon1, double lat1, double lon2, double lat2) {
  constexpr double kRadian = std::numbers::pi / 180;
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
  const bool sphere = data.by_unit.contains("lon") && data.by_unit.contains("lat");
  if (sphere || (data.by_unit.contains("x") && data.by_unit.contains("y")))
    return between_places(data, sphere, option);
  Graph borders = data.graph;
  if (data.by_pair.contains("border")) {
    borders = Graph(static_cast<int>(units));
    for (std::size_t pair = 0; pair < pair_count(units); ++pair) {
      const auto [from, to] = pair_at(pair);
      if (data.by_pair.at("border")[from * units + to] > 0) borders.add_edge(from, to);
    }
  }
  return borders.edge_count() > 0 ? along_borders(borders) : Distances{};
}

Graph nearest_units(const Data& data, std::size_t count) {
  // Beyond this many units, a table of all distances is too large to make for a summary.
  constexpr std::size_t kMostUnits = 5000;
  const std::size_t units = data.units.size();
  Graph near(static_cast<int>(units));
  std::vector<double> distances;
  try {
    if (units <= kMostUnits) distances = unit_distances(data, "units").values;
  } catch (const InputError&) {
    return near;  // A fit that uses no distances may lack some.
  }
  std::vector<int> others(units);
  for (std::size_t i = 0; i < units && !distances.empty(); ++i) {
    std::iota(others.begin(), others.end(), 0);
    std::ranges::stable_sort(others, {}, [&](int j) { return distances[i * units + j]; });
    for (const int j : std::span(others).first(std::min(count + 1, units))) {
      if (j != static_cast<int>(i)) near.add_edge(static_cast<int>(i), j);
    }
  }
  return near;
}

}  // namespace epiweave::two_component
