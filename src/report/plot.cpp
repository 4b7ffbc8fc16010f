#include "report/plot.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {
namespace {

constexpr std::size_t kMostColumns = 1500;

std::size_t points_per_column(std::size_t points) {
  return 1 + points / kMostColumns;
}

}  // namespace

Plot::Plot(Svg& svg, const Frame& frame, Axis x, Axis y)
    : svg_(svg), frame_(frame), x_(std::move(x)), y_(std::move(y)) {
  const Pen rule{colour::kGrey, 0.8};
  for (const Tick& tick : y_.ticks) {
    const double level = at(x_.low, tick.value).y;
    svg.line({{frame.left, level}, {frame.right(), level}}, {colour::kGrid, 0.8});
    svg.line({{frame.left - 4, level}, {frame.left, level}}, rule);
    svg.text({frame.left - 7, level}, tick.label, {"end"});
  }
  for (const Tick& tick : x_.ticks) {
    const double place = at(tick.value, y_.low).x;
    svg.line({{place, frame.bottom()}, {place, frame.bottom() + 4}}, rule);
    svg.text({place, frame.bottom() + 14}, tick.label, {"middle"});
  }
  svg.line({{frame.left, frame.top}, {frame.left, frame.bottom()}, {frame.right(), frame.bottom()}},
           rule);
  svg.text({frame.left + frame.width / 2, frame.bottom() + 32}, x_.title, {"middle"});
  svg.text({frame.left - 57, frame.top + frame.height / 2}, y_.title, {"middle", "", true});
}

Pixel Plot::at(double x, double y) const {
  // What lies beyond an axis stays on its edge. NaN passes through, and leaves a gap.
  return {frame_.left + frame_.width * std::clamp(x_.share(x), 0.0, 1.0),
          frame_.bottom() - frame_.height * std::clamp(y_.share(y), 0.0, 1.0)};
}

std::vector<Pixel> Plot::reduced(Series x, Series y) const {
  const std::size_t count = std::min(x.size(), y.size());
  const std::size_t stride = points_per_column(count);
  std::vector<Pixel> points;
  for (std::size_t first = 0; first < count; first += stride) {
    std::size_t lowest = first;
    std::size_t highest = first;
    for (std::size_t k = first; k < std::min(first + stride, count); ++k) {
      if (std::isnan(y[lowest]) || y[k] < y[lowest]) lowest = k;
      if (std::isnan(y[highest]) || y[k] > y[highest]) highest = k;
    }
    const auto [left, right] = std::minmax(lowest, highest);
    points.push_back(at(x[left], y[left]));
    if (right != left) points.push_back(at(x[right], y[right]));
  }
  return points;
}

void Plot::title(std::string_view words, bool alarm) {
  svg_.text({frame_.left, frame_.top - 12},
            shortened(words, static_cast<std::size_t>(frame_.width / 7.0)),
            {"start", alarm ? "bold alarm" : "bold"});
}

void Plot::line(Series x, Series y, const Pen& pen) {
  svg_.line(reduced(x, y), pen);
}

void Plot::dots(Series x, Series y, const Pen& pen) {
  svg_.dots(reduced(x, y), pen);
}

void Plot::band(Series x, Series low, Series high, const Pen& pen) {
  const std::size_t count = std::min({x.size(), low.size(), high.size()});
  const std::size_t stride = points_per_column(count);
  std::vector<Pixel> outline, floor;
  for (std::size_t first = 0; first < count; first += stride) {
    double bottom = NAN;
    double top = NAN;
    for (std::size_t k = first; k < std::min(first + stride, count); ++k) {
      bottom = std::fmin(bottom, low[k]);
      top = std::fmax(top, high[k]);
    }
    if (std::isunordered(bottom, top)) continue;
    outline.push_back(at(x[first], top));
    floor.push_back(at(x[first], bottom));
  }
  outline.insert(outline.end(), floor.rbegin(), floor.rend());
  svg_.area(outline, pen);
}

void Plot::spikes(Series x, Series y, const Pen& pen) {
  const double base = at(x_.low, 0).y;
  std::vector<Pixel> path;
  for (const Pixel tip : reduced(x, y)) {
    if (base - tip.y > 0.2) path.insert(path.end(), {{tip.x, base}, tip, {NAN, NAN}});
  }
  svg_.line(path, pen);
}

void Plot::level(double y) {
  if (y >= y_.low && y <= y_.high) {
    svg_.line({at(x_.low, y), at(x_.high, y)}, {colour::kGrey, 1, 1, true});
  }
}

double PanelGrid::height(std::size_t panels) const {
  const std::size_t rows = (panels + columns - 1) / columns;
  return top + static_cast<double>(rows) * row_height + 16;
}

Frame PanelGrid::frame(std::size_t panel) const {
  const double width = (Svg::kWidth - 14) / static_cast<double>(columns);
  const std::size_t row = panel / columns;
  return {static_cast<double>(panel % columns) * width + 68,
          top + static_cast<double>(row) * row_height + 26, width - 72, row_height - 58};
}

}  // namespace epiweave
