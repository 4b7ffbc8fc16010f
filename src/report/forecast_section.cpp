#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace epiweave {
namespace {

constexpr Pen kOuterFan{colour::kBlue, 0, 0.18};
constexpr Pen kInnerFan{colour::kBlue, 0, 0.38};
constexpr Pen kMedianPen{colour::kBlue, 1.8};

struct History {
  std::vector<std::string> times;
  std::vector<double> cases;
};

/// The counts of one location, or with none their totals. Empty if the fit does not hold them.
History history_of(const Tree& tree, const std::optional<std::string>& location) {
  const std::vector<std::string> units = labels_of(tree, "observed_data", "unit");
  const Series counts = numbers_of(tree, "observed_data", "counts");
  History history{labels_of(tree, "observed_data", "time"), {}};
  if (counts.empty() || counts.size() != units.size() * history.times.size()) {
    const Series totals = numbers_of(tree, "fitted", "observed");
    if (location || totals.empty()) return {};
    history = {labels_of(tree, "fitted", "time"), {totals.begin(), totals.end()}};
    history.cases.resize(history.times.size(), NAN);
    return history;
  }
  history.cases.resize(history.times.size());
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (location && units[unit] != *location) continue;
    for (std::size_t t = 0; t < history.times.size(); ++t)
      history.cases[t] += counts[t * units.size() + unit];
  }
  return history;
}

std::vector<double> at_level(const LocationForecast& place, double level) {
  std::vector<double> values;
  values.reserve(place.steps.size());
  for (const HubQuantiles& step : place.steps) values.push_back(hub_quantile(step, level));
  return values;
}

/// The last `past` observations, then the fan.
Plot draw_fan(Svg& svg, const Frame& frame, const QuantileForecast& forecast,
              const LocationForecast& place, const History& history, std::size_t past) {
  const auto origin = std::ranges::find(history.times, forecast.origin);
  const std::size_t end = origin == history.times.end() ? 0 : origin - history.times.begin() + 1;
  const auto first = static_cast<std::ptrdiff_t>(end - std::min(end, past));
  const auto last = static_cast<std::ptrdiff_t>(end);
  std::vector<std::string> labels(history.times.begin() + first, history.times.begin() + last);
  const std::vector<double> observed(history.cases.begin() + first, history.cases.begin() + last);
  labels.insert(labels.end(), forecast.times.begin(), forecast.times.end());

  const bool wide = frame.width > Svg::kWidth / 2;
  Timeline time = timeline(labels, wide ? 12 : 3);
  if (!wide) time.axis.title.clear();
  const Series ahead = Series(time.at).subspan(observed.size());
  const std::vector<double> high = at_level(place, 0.975);
  Plot plot(svg, frame, time.axis, zero_axis({observed, high}, wide ? "Cases" : "", wide ? 5 : 3));
  if (ahead.size() == 1) {
    // One step has no area to fill.
    for (const auto& [tail, top, pen] :
         {std::tuple(0.025, 0.975, kOuterFan), std::tuple(0.25, 0.75, kInnerFan)}) {
      svg.line(
          {plot.at(ahead[0], at_level(place, tail)[0]), plot.at(ahead[0], at_level(place, top)[0])},
          {pen.colour, 8, pen.opacity});
    }
  }
  plot.band(ahead, at_level(place, 0.025), high, kOuterFan);
  plot.band(ahead, at_level(place, 0.25), at_level(place, 0.75), kInnerFan);
  plot.line(ahead, at_level(place, 0.5), kMedianPen);
  plot.dots(ahead, at_level(place, 0.5), {colour::kBlue, wide ? 4.0 : 3.0});
  plot.line(time.at, observed, {colour::kGrey, 0.7});
  plot.dots(time.at, observed, {colour::kInk, wide ? 3.6 : 2.6});
  return plot;
}

void add_location_fans(Page& page, const Tree& tree, const QuantileForecast& forecast) {
  constexpr std::size_t kMostPlaces = 6;
  if (forecast.locations.size() < 2) return;
  std::vector<const LocationForecast*> places;
  for (const LocationForecast& place : forecast.locations) places.push_back(&place);
  std::ranges::stable_sort(places, std::greater<>(), [](const LocationForecast* place) {
    return hub_quantile(place->steps[0], 0.75);
  });
  places.resize(std::min(places.size(), kMostPlaces));
  const PanelGrid grid;
  Svg svg(grid.height(places.size()) - 16);
  for (std::size_t k = 0; k < places.size(); ++k) {
    const std::string& id = places[k]->location;
    draw_fan(svg, grid.frame(k), forecast, *places[k], history_of(tree, id),
             std::max<std::size_t>(20, 2 * forecast.times.size()))
        .title(unit_names(tree, {id})[0]);
  }
  page.figure(svg, places.size() == forecast.locations.size()
                       ? "The same for each place."
                       : fmt::format("The same for the {} places that expect the most cases.",
                                     places.size()));
}

/// A time on a continuous clock can have more digits than a reader wants.
std::string time_text(const std::string& label) {
  const auto number = parse_real(label);
  return number ? rounded(*number, 5) : label;
}

TextTable total_table(const QuantileForecast& forecast) {
  TextTable table{{"Time", "Median", "50% interval", "95% interval"}};
  for (std::size_t step = 0; step < forecast.times.size(); ++step) {
    const auto at = [&](double level) {
      const double cases = hub_quantile(forecast.total.steps[step], level);
      return cases < 1000 ? rounded(cases) : grouped(cases);
    };
    table.rows.push_back({time_text(forecast.times[step]), at(0.5), at(0.25) + " to " + at(0.75),
                          at(0.025) + " to " + at(0.975)});
  }
  return table;
}

}  // namespace

void add_forecast_section(Page& page, const Tree& tree, const QuantileForecast& forecast) {
  if (forecast.times.empty()) return;
  Svg svg(300);
  const Frame frame = wide_frame(30, 228);
  draw_fan(svg, frame, forecast, forecast.total, history_of(tree, {}),
           std::max<std::size_t>(52, 3 * forecast.times.size()));
  svg.legend({frame.left, 10}, {{LegendKey::Mark::kDot, {}, "observed"},
                                {LegendKey::Mark::kLine, kMedianPen, "median"},
                                {LegendKey::Mark::kArea, {colour::kBlue, 0, 0.5}, "50% interval"},
                                {LegendKey::Mark::kArea, kOuterFan, "95% interval"}});
  page.section("Forecast");
  page.figure(svg,
              fmt::format("Total cases for {} after time {}. The intervals allow for chance and "
                          "for what is unknown about the parameters.",
                          counted(forecast.times.size(), "step"), time_text(forecast.origin)));
  add_location_fans(page, tree, forecast);
  page.table(total_table(forecast), "The forecast of total cases.");
}

}  // namespace epiweave
