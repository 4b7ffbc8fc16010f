#include "report/concentration_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/page.hpp"
#include "report/plot.hpp"

namespace epiweave {
namespace {

/// From pale to dark, so the order survives print and colour blindness.
constexpr std::array<const char*, 8> kHeat{"#fffbe8", "#feeeb4", "#fdd77f", "#fcb550",
                                           "#f58d32", "#df6420", "#b8431a", "#872c16"};

Axis axis_between(double low, double high, const char* title) {
  Axis axis = value_axis({std::array{low, high}}, title);
  axis.low = low;
  axis.high = high;
  std::erase_if(axis.ticks,
                [&](const Tick& tick) { return tick.value < low || tick.value > high; });
  return axis;
}

void draw_heat(Svg& svg, const Frame& frame, const HotspotMap& map) {
  const double top = std::ranges::max(map.intensity);
  const std::size_t columns = map.x.size();
  const double side = frame.width / static_cast<double>(columns);
  const auto shade = [&](std::size_t cell) {
    return std::min(static_cast<std::size_t>(map.intensity[cell] / top * kHeat.size()),
                    kHeat.size() - 1);
  };
  // One box for each run of a shade. The overlap hides the seams that smoothing would show.
  for (std::size_t first = 0, last = 0; first < map.intensity.size(); first = last) {
    while (++last % columns != 0 && shade(last) == shade(first)) {
    }
    const std::size_t row = first / columns;
    svg.box({frame.left + side * (first % columns), frame.bottom() - side * (row + 1),
             side * (last - first) + 0.8, side + 0.8},
            {kHeat[shade(first)]});
  }
  const double left = frame.right() + 28;
  svg.text({left, frame.top + 8}, "Events per unit area", {"start", "bold"});
  for (std::size_t k = 0; k <= kHeat.size(); ++k) {
    const double level = frame.top + 32 + 24.0 * (kHeat.size() - k);
    if (k < kHeat.size()) svg.box({left, level - 24, 18, 24}, {kHeat[k]});
    svg.text({left + 26, level}, rounded(top * k / kHeat.size(), 2));
  }
}

Svg hotspot_picture(const EventPattern& pattern) {
  const HotspotMap& map = pattern.map;
  const double side = std::min(640.0 / map.x.size(), 600.0 / map.y.size());
  const Frame frame{68, 8, side * map.x.size(), side * map.y.size()};
  Svg svg(std::max(frame.bottom() + 44, 250.0));
  const double half = map.cell / 2;
  Plot plot(svg, frame, axis_between(map.x.front() - half, map.x.back() + half, "x"),
            axis_between(map.y.front() - half, map.y.back() + half, "y"));
  draw_heat(svg, frame, map);

  std::vector<Pixel> outline, dots;
  for (const PlanePoint& corner : pattern.window.corners()) {
    outline.push_back(plot.at(corner.x, corner.y));
  }
  outline.push_back(outline.front());
  svg.line(outline, {colour::kGrey, 0.8, 1, true});
  for (std::size_t k = 0; k < pattern.points.size(); k += 1 + pattern.points.size() / 20'000) {
    dots.push_back(plot.at(pattern.points[k].x, pattern.points[k].y));
  }
  svg.dots(dots, {colour::kInk, 2.6, 0.6});
  for (std::size_t k = 0; k < pattern.peaks.size(); ++k) {
    const PlanePoint place = pattern.peaks[k].place;
    svg.text(plot.at(place.x, place.y), std::to_string(k + 1), {"middle", "bold halo"});
  }
  return svg;
}

Svg ripley_picture(const RipleyEnvelope& ripley) {
  Svg svg(350);
  const Pen observed{colour::kRed, 2}, uniform{colour::kGrey, 1}, band{colour::kSilver};
  Plot plot(svg, wide_frame(30, 276), zero_axis({ripley.radius}, "Radius"),
            zero_axis({ripley.observed, ripley.high}, "K"));
  plot.band(ripley.radius, ripley.low, ripley.high, band);
  plot.line(ripley.radius, ripley.mean, uniform);
  plot.line(ripley.radius, ripley.observed, observed);
  svg.legend({68, 10}, {{LegendKey::Mark::kLine, observed, "Observed"},
                        {LegendKey::Mark::kLine, uniform, "Uniform patterns: mean"},
                        {LegendKey::Mark::kArea, band, "95% envelope"}});
  return svg;
}

}  // namespace

std::string clustering_verdict(const RipleyEnvelope& ripley) {
  std::size_t above = 0, below = 0;
  for (std::size_t k = 0; k < ripley.radius.size(); ++k) {
    above += ripley.observed[k] > ripley.high[k] ? 1 : 0;
    below += ripley.observed[k] < ripley.low[k] ? 1 : 0;
  }
  const char* finding = ripley.p_value > 0.05 ? "cannot be told from"
                        : above >= below      ? "are more clustered than"
                                              : "are more evenly spaced than";
  return fmt::format(
      "The events {} uniform ones (p = {:.2g}): K is above the envelope at {} of {} radii, and "
      "below it at {}.",
      finding, ripley.p_value, above, ripley.radius.size(), below);
}

std::string event_pattern_page(const std::string& file, const EventPattern& pattern) {
  Page page("Where the events cluster", fmt::format("{}: {} events", file, pattern.points.size()));
  page.section("Hotspots");
  page.figure(hotspot_picture(pattern),
              fmt::format("Events (dots) smoothed with a Gaussian kernel of bandwidth {}. Numbers "
                          "mark the highest peaks, and the dashed line is the study window.",
                          rounded(pattern.map.bandwidth)));
  page.section("Ripley's K");
  page.paragraph(clustering_verdict(pattern.ripley) +
                 " People cluster too, so clustering alone does not show contagion.");
  page.figure(ripley_picture(pattern.ripley),
              "K of the events, and of as many uniform points in the same window.");
  return page.html();
}

std::string lorenz_page(const std::string& files, const LorenzCurve& by_unit,
                        const std::optional<LorenzCurve>& by_population) {
  Svg svg(500);
  const std::vector<Tick> ticks{{0, "0"}, {0.25, "25%"}, {0.5, "50%"}, {0.75, "75%"}, {1, "100%"}};
  Plot plot(svg, {68, 30, 426, 426}, {0, 1, ticks, "Share of units, or of population"},
            {0, 1, ticks, "Share of cases"});
  plot.line(std::array{0.0, 1.0}, std::array{0.0, 1.0}, {colour::kGrey, 1, 1, true});
  std::vector<LegendKey> keys;
  const auto draw = [&](const LorenzCurve& curve, const char* by, const Pen& pen) {
    plot.line(curve.weight_share, curve.case_share, pen);
    keys.push_back(
        {LegendKey::Mark::kLine, pen, fmt::format("By {}: Gini {:.3f}", by, curve.gini)});
  };
  draw(by_unit, "units", {colour::kBlue, 2});
  if (by_population) draw(*by_population, "population", {colour::kRed, 2});
  svg.legend({68, 10}, keys);
  Page page("How concentrated the cases are", files);
  page.figure(svg, "Lorenz curves, from the highest rate down. Even cases follow the diagonal.");
  return page.html();
}

}  // namespace epiweave
