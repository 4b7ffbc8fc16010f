#include "input/event_places.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numbers>
#include <set>

#include "base/error.hpp"
#include "input/table.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

/// The sinusoidal projection, which keeps areas. Returns the centre.
PlanePoint project_to_kilometres(std::vector<PlanePoint>& points) {
  constexpr double kKilometresPerDegree = 111.195;
  // Longitudes are taken from the first, so that the date line splits nothing.
  const double first = points[0].x;
  PlanePoint centre{first, 0};
  for (const PlanePoint& point : points) {
    centre.x += std::remainder(point.x - first, 360) / static_cast<double>(points.size());
    centre.y += point.y / static_cast<double>(points.size());
  }
  for (PlanePoint& point : points) {
    const double squeeze = std::cos(point.y * std::numbers::pi / 180);
    point = {kKilometresPerDegree * squeeze * std::remainder(point.x - centre.x, 360),
             kKilometresPerDegree * (point.y - centre.y)};
  }
  return centre;
}

struct PlaceColumns {
  std::size_t x, y;
  bool degrees;
};

std::optional<PlaceColumns> place_columns(const Table& table) {
  if (const auto x = table.find("x"), y = table.find("y"); x && y) return {{*x, *y, false}};
  const auto lon = table.find_all(Role::kLongitude), lat = table.find_all(Role::kLatitude);
  if (lon.empty() || lat.empty()) return std::nullopt;
  return {{lon[0], lat[0], true}};
}

}  // namespace

bool holds_event_places(const std::string& path, const Options& options) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return false;
  for (const char* name : {"layout", "unit-column", "count-column", "where", "drop-units",
                           "cumulative", "shapes", "graph", "covariates"}) {
    if (options.given(name)) return false;
  }
  const Table table = read_table(path, options);
  // Tables of counts often say where each unit is.
  if (std::ranges::count_if(table.header(), is_calendar_time) > 1 ||
      !table.find_all(Role::kCount).empty() ||
      (!table.find_all(Role::kValue).empty() && !table.find_all(Role::kPlace).empty())) {
    return false;
  }
  const auto columns = place_columns(table);
  std::size_t fractions = 0;
  std::set<std::pair<std::string_view, std::string_view>> positions;
  for (std::size_t row = 0; columns && row < table.rows(); ++row) {
    const double x = table.try_number(row, columns->x).value_or(0);
    fractions += x != std::round(x) ? 1 : 0;
    positions.emplace(table.text(row, columns->x), table.text(row, columns->y));
  }
  // A long table gives the same few positions at every time.
  return 4 * fractions > table.rows() && 4 * positions.size() > table.rows();
}

std::vector<PlanePoint> read_event_places(const std::string& path, const Options& options,
                                          std::vector<std::string>& notes) {
  const Table table = read_table(path, options, notes);
  const auto columns = place_columns(table);
  if (!columns) table.reject_header("events need the columns 'x' and 'y', or 'lon' and 'lat'");
  const auto [x, y, degrees] = *columns;
  const auto coordinate = [&](std::size_t row, std::size_t column, double limit) {
    const double value = table.number(row, column);
    if (std::abs(value) > limit)
      table.reject(row, column, fmt::format("{} is beyond {}", value, limit));
    return value;
  };
  std::vector<PlanePoint> points;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.missing(row, x) || table.missing(row, y)) continue;
    points.push_back(
        {coordinate(row, x, degrees ? 360 : 1e15), coordinate(row, y, degrees ? 90 : 1e15)});
  }
  if (points.size() < 3) {
    fail_input("{}: a pattern takes 3 events with positions, and it has {}", path, points.size());
  }
  if (points.size() < table.rows()) {
    notes.push_back(fmt::format("{}: left out {} of {} events, which have no position", path,
                                table.rows() - points.size(), table.rows()));
  }
  if (degrees) {
    const PlanePoint centre = project_to_kilometres(points);
    notes.push_back(
        fmt::format("{}: x and y are km east and north of longitude {:.4f}, latitude {:.4f}", path,
                    centre.x, centre.y));
  }
  return points;
}

}  // namespace epiweave
