#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/plot.hpp"
#include "report/sections.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

/// Over logarithms, with the ticks labelled as factors.
Axis factor_axis(Series low, Series high) {
  constexpr double kWidest = 14;  // A factor of a million.
  Axis axis{-0.3, 0.3, {}, "Factor"};
  for (const double value : low) axis.low = std::max(std::fmin(axis.low, value), -kWidest);
  for (const double value : high) axis.high = std::min(std::fmax(axis.high, value), kWidest);
  const double span = axis.high - axis.low;
  axis.high += 0.1 * span;
  const double base = span < 1.6 ? 1.25 : span < 5 ? 2 : span < 9 ? 4 : span < 16 ? 10 : 100;
  const double step = std::log(base);
  for (auto k = static_cast<int>(std::ceil(axis.low / step)); k * step <= axis.high; ++k)
    axis.ticks.push_back(
        {k * step, fmt::format("{}{:.4g}", k < 0 ? "1/" : "", std::pow(base, std::abs(k)))});
  return axis;
}

void add_national_figure(Page& page, const Tree& tree, const Timeline& time) {
  const Series mean = numbers_of(tree, "shocks", "national_mean");
  const Series low = numbers_of(tree, "shocks", "national_low");
  const Series high = numbers_of(tree, "shocks", "national_high");
  if (mean.empty()) return;
  const Pen band{colour::kBlue, 0, 0.22}, line{colour::kBlue, 1.1};
  Svg svg(250);
  const Frame frame = wide_frame(30, 178);
  Plot plot(svg, frame, time.axis, factor_axis(low, high));
  plot.level(0);
  plot.band(time.at, low, high, band);
  plot.line(time.at, mean, line);
  svg.legend({frame.left, 10}, {{LegendKey::Mark::kLine, line, "national shock"},
                                {LegendKey::Mark::kArea, band, "95% interval"}});
  page.figure(svg, "The shock that all places share, as a factor on the background.");
}

void add_regional_figure(Page& page, const Tree& tree, const Timeline& time) {
  const std::vector<std::string> times = labels_of(tree, "shocks", "time");
  const std::vector<std::string> ids = labels_of(tree, "shocks", "unit");
  const std::vector<double> field = shocks_beyond_national(tree);
  if (ids.size() < 2 || field.empty()) return;
  std::vector<double> least, low, high, most;
  for (std::size_t t = 0; t < times.size(); ++t) {
    std::vector<double> row(&field[t * ids.size()], &field[t * ids.size()] + ids.size());
    std::ranges::sort(row);
    least.push_back(row.front());
    low.push_back(row[row.size() / 10]);
    high.push_back(row[row.size() - 1 - row.size() / 10]);
    most.push_back(row.back());
  }
  const Pen outer{colour::kOrange, 0, 0.35}, inner{colour::kRed, 0, 0.6};
  Svg svg(290);
  const Frame frame = wide_frame(30, 218);
  Plot plot(svg, frame, time.axis, factor_axis(least, most));
  plot.band(time.at, least, most, outer);
  plot.band(time.at, low, high, inner);
  plot.level(0);
  const std::vector<RegionalShock> shocks = regional_shocks(tree);
  for (std::size_t k = 0; k < shocks.size(); ++k) {
    const std::size_t t = std::ranges::find(times, shocks[k].peak) - times.begin();
    const std::size_t unit = std::ranges::find(ids, shocks[k].unit) - ids.begin();
    if (t == times.size() || unit == ids.size()) continue;
    const Pixel peak = plot.at(time.at[t], field[t * ids.size() + unit]);
    svg.dots({peak}, {colour::kInk, 5});
    svg.text({peak.x, peak.y - 11}, std::to_string(k + 1), {"middle", "bold halo"});
  }
  svg.legend({frame.left, 10}, {{LegendKey::Mark::kArea, outer, "all places"},
                                {LegendKey::Mark::kArea, inner, "the middle 80% of places"}});
  page.figure(svg, std::string("Regional and local shocks, as a factor beyond the national one.") +
                       (shocks.empty() ? "" : " Numbers mark the peaks of those in the table."));
}

TextTable numbered_outbreaks(const Tree& tree) {
  const std::vector<RegionalShock> shocks = regional_shocks(tree);
  TextTable table = outbreak_table(tree, shocks.size());
  for (std::size_t k = 0; k < shocks.size(); ++k) {
    std::string& cell = table.rows[k][0];
    cell = fmt::format("{}. {}{}", k + 1, cell, shocks[k].units > 1 ? '\n' + shocks[k].places : "");
  }
  table.text_columns = 1;
  return table;
}

}  // namespace

void add_shock_section(Page& page, const Tree& tree) {
  const std::vector<std::string> times = labels_of(tree, "shocks", "time");
  if (!has_shocks(tree) || times.empty()) return;
  page.section("Shocks");
  page.paragraph(
      "A shock raises or lowers the background of a place for a while: an outbreak, a food item, "
      "the weather, a holiday or a change in reporting. Shocks also absorb spread that the model "
      "cannot trace, so this fit is the cautious end on how much spreads.");
  const Timeline time = timeline(times);
  add_national_figure(page, tree, time);
  add_regional_figure(page, tree, time);
  if (regional_shocks(tree).empty()) page.paragraph("No regional shock stands out.");
  page.table(numbered_outbreaks(tree),
             "The largest regional shocks, the strongest first. Cases are those reported in these "
             "places and times, against the number expected without the shock. The list describes "
             "the fit, and is no test of significance.");
}

}  // namespace epiweave
