#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "report/sections.hpp"
#include "report/unit_figures.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

/// Six classes each, from ColorBrewer (Harrower and Brewer 2003).
using Palette = std::array<const char*, 6>;
constexpr Palette kBlues{"#eff3ff", "#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c"};
constexpr Palette kOranges{"#feedde", "#fdd0a2", "#fdae6b", "#fd8d3c", "#e6550d", "#a63603"};
constexpr Palette kPurples{"#f2f0f7", "#dadaeb", "#bcbddc", "#9e9ac8", "#756bb1", "#54278f"};
constexpr Palette kBlueToRed{"#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b"};

struct Choropleth {
  std::string title;
  std::vector<double> values;  ///< By unit; NaN is drawn grey.
  std::vector<double> breaks;  ///< Between classes, rising; at most five.
  Palette palette;
  std::string suffix{};                                      ///< After each number.
  std::vector<std::pair<std::size_t, std::string>> marks{};  ///< Unit, text.
};

std::string map_number(double value) {
  return value >= 1000 ? grouped(value) : fmt::format("{:.3g}", value);
}

/// Round numbers that put about as many units in each class.
std::vector<double> quantile_breaks(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(values);
  std::vector<double> breaks;
  for (std::size_t k = 1; k < kBlues.size() && !values.empty(); ++k) {
    const double value = values[k * values.size() / kBlues.size()];
    const double round = parse_real(fmt::format("{:.2g}", value)).value_or(value);
    if (round > (breaks.empty() ? values.front() : breaks.back())) breaks.push_back(round);
  }
  return breaks;
}

Svg draw_choropleth(const Atlas& atlas, const Choropleth& map) {
  const MapView view(atlas, {4, 66, kMapWidth - 8, kMapHeight});
  Svg svg(70 + view.height(), kMapWidth);
  const auto class_colour = [&](std::size_t k) {
    return map.palette[k * (map.palette.size() - 1) / std::max<std::size_t>(map.breaks.size(), 1)];
  };
  std::vector<const char*> fills;
  std::vector<std::string> tips;
  for (std::size_t unit = 0; unit < atlas.ids.size(); ++unit) {
    const double value = map.values[unit];
    const bool known = std::isfinite(value);
    fills.push_back(
        known ? class_colour(std::ranges::upper_bound(map.breaks, value) - map.breaks.begin())
              : colour::kSilver);
    tips.push_back(shortened(atlas.names[unit], 60) + ": " +
                   (known ? map_number(value) + map.suffix : "unknown"));
  }
  view.draw(svg, fills, tips);
  for (const auto& [unit, text] : map.marks)
    svg.text(view.centre(unit), text, {"middle", "bold halo"});
  svg.text({kMapWidth / 2, 10}, shortened(map.title, 54), {"middle", "bold"});
  constexpr double kKey = 56;
  double left = (kMapWidth - kKey * static_cast<double>(map.breaks.size() + 1)) / 2;
  for (std::size_t k = 0; k <= map.breaks.size() && !map.breaks.empty(); ++k) {
    svg.box({left, 25, kKey - 1, 11}, {class_colour(k)});
    left += kKey;
    if (k < map.breaks.size())
      svg.text({left, 47}, map_number(map.breaks[k]) + map.suffix, {"middle"});
  }
  return svg;
}

Figure incidence_map(const Atlas& atlas, const Tree& tree, const UnitFigures& figures) {
  const std::vector<std::string> times = labels_of(tree, "observed_data", "time");
  const bool gaps = std::ranges::any_of(numbers_of(tree, "observed_data", "counts"),
                                        [](double count) { return std::isnan(count); });
  const bool rates = !figures.incidence.empty();
  const std::vector<double>& values = rates ? figures.incidence : figures.cases;
  return {draw_choropleth(atlas, {rates ? "Cases per 100,000 people" : "Cases", values,
                                  quantile_breaks(values), kBlues}),
          fmt::format("Reported cases from {} to {}.{}", times.front(), times.back(),
                      rates && gaps ? " A missing count is taken as the place's mean." : "")};
}

Figure imported_map(const Atlas& atlas, const Tree& tree, std::vector<double> shares) {
  for (double& share : shares) share *= 100;
  return {draw_choropleth(atlas, {"Imported share", shares, {1, 5, 10, 20, 40}, kOranges, "%"}),
          std::string("The share of each place's fitted cases that follow from cases elsewhere.") +
              (edge_warning_sentences(tree).empty()
                   ? ""
                   : " It may be far too high: see the warning beside the network.")};
}

void add_shock_maps(std::vector<Figure>& maps, const Atlas& atlas, const Tree& tree) {
  const std::vector<double> field = shocks_beyond_national(tree);
  if (field.empty() || labels_of(tree, "shocks", "unit") != atlas.ids) return;
  const std::size_t units = atlas.ids.size();
  const std::vector<std::string> times = labels_of(tree, "shocks", "time");
  const std::vector<RegionalShock> shocks = regional_shocks(tree);

  Choropleth highest{"Highest shock", std::vector<double>(units), {}, kPurples, "×"};
  for (std::size_t k = 0; k < field.size(); ++k)
    highest.values[k % units] = std::max(highest.values[k % units], std::exp(field[k]));
  highest.breaks = quantile_breaks(highest.values);
  std::map<std::size_t, std::vector<std::string>> numbers;
  for (std::size_t k = 0; k < shocks.size(); ++k) {
    const std::size_t unit = std::ranges::find(atlas.ids, shocks[k].unit) - atlas.ids.begin();
    if (unit < units) numbers[unit].push_back(std::to_string(k + 1));
  }
  for (const auto& [unit, texts] : numbers) highest.marks.emplace_back(unit, join(texts, ","));
  maps.push_back(
      {draw_choropleth(atlas, highest),
       std::string("Each place's highest factor on the background, beyond the national one.") +
           (shocks.empty() ? "" : " Numbers are those of the table of regional shocks.")});

  const auto peak = shocks.empty() ? times.end() : std::ranges::find(times, shocks[0].peak);
  const std::size_t row = peak == times.end() ? times.size() - 1 : peak - times.begin();
  Choropleth moment{"Shocks at " + times[row], {}, {0.5, 0.8, 1.25, 2, 4}, kBlueToRed, "×"};
  for (std::size_t unit = 0; unit < units; ++unit)
    moment.values.push_back(std::exp(field[row * units + unit]));
  maps.push_back({draw_choropleth(atlas, moment),
                  peak == times.end()
                      ? "The same factor at the last fitted time."
                      : "The same factor at the peak of the strongest regional shock."});
}

}  // namespace

void add_map_section(Page& page, const Tree& tree, const Atlas& atlas) {
  const UnitFigures figures = unit_figures(tree);
  if (!atlas.placed() || figures.cases.empty()) return;
  std::vector<Figure> maps{incidence_map(atlas, tree, figures)};
  if (std::ranges::any_of(figures.imported, [](double share) { return share > 0; }))
    maps.push_back(imported_map(atlas, tree, figures.imported));
  add_shock_maps(maps, atlas, tree);
  page.section("Maps");
  if (!atlas.outlined) page.paragraph("Places are circles, since the fit was given no --shapes.");
  page.figure_grid(maps);
}

}  // namespace epiweave
