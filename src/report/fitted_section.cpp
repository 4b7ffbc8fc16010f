#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "report/plot.hpp"
#include "report/sections.hpp"

namespace epiweave {
namespace {

struct CasePart {
  std::string name;
  const char* colour;
  Series cases;
};

/// The parts that have any cases, from the arrays `prefix` + name.
std::vector<CasePart> case_parts(const Tree& tree, const std::string& prefix, std::size_t size) {
  std::vector<CasePart> parts = {{"endemic", colour::kSilver, {}},
                                 {"local", colour::kSky, {}},
                                 {"imported", colour::kOrange, {}}};
  for (CasePart& part : parts) part.cases = numbers_of(tree, "fitted", prefix + part.name);
  std::erase_if(parts, [&](const CasePart& part) {
    return part.cases.size() != size ||
           std::ranges::none_of(part.cases, [](double cases) { return cases > 0; });
  });
  return parts;
}

std::vector<LegendKey> part_keys(const std::vector<CasePart>& parts) {
  std::vector<LegendKey> keys;
  keys.reserve(parts.size());
  for (const CasePart& part : parts)
    keys.push_back({LegendKey::Mark::kArea, {part.colour}, part.name});
  return keys;
}

/// Running sums of the parts, starting with zeros.
std::vector<std::vector<double>> stacked(const std::vector<CasePart>& parts) {
  std::vector<std::vector<double>> levels{std::vector<double>(parts[0].cases.size())};
  for (const CasePart& part : parts) {
    std::vector<double> level = levels.back();
    for (std::size_t k = 0; k < level.size(); ++k) level[k] += part.cases[k];
    levels.push_back(std::move(level));
  }
  return levels;
}

Pen observed_pen(std::size_t times) {
  return {colour::kInk, times > 300 ? 2.2 : 3.2};
}

void add_split_figure(Page& page, const Tree& tree, const Timeline& time) {
  const std::vector<CasePart> parts = case_parts(tree, "", time.at.size());
  if (parts.size() < 2) return;
  const Series observed = numbers_of(tree, "fitted", "observed");
  const auto levels = stacked(parts);
  Svg svg(320);
  const Frame frame = wide_frame(30, 248);
  Plot plot(svg, frame, time.axis, peaked_axis(observed, {observed, levels.back()}, "Cases"));
  // From the top down, each from 0, so that no seam shows between two parts.
  for (std::size_t k = parts.size(); k > 0; --k) {
    plot.band(time.at, levels[0], levels[k], {parts[k - 1].colour});
  }
  plot.dots(time.at, observed, observed_pen(observed.size()));
  std::vector<LegendKey> keys = part_keys(parts);
  keys.push_back({LegendKey::Mark::kDot, {}, "observed"});
  svg.legend({frame.left, 10}, keys);
  page.figure(svg, fmt::format("Observed cases, and the fitted mean by where cases come from. "
                               "Endemic cases arise whatever went before, and local ones follow "
                               "from earlier cases in the same place.{}",
                               parts.back().name == "imported"
                                   ? " Imported ones follow from cases in other places."
                                   : ""));
}

void add_band_figure(Page& page, const Tree& tree, const Timeline& time) {
  const Series observed = numbers_of(tree, "fitted", "observed");
  const Series mean = numbers_of(tree, "fitted", "mean");
  const Series low = numbers_of(tree, "fitted", "low");
  const Series high = numbers_of(tree, "fitted", "high");
  if (mean.empty()) return;
  const Pen band{colour::kBlue, 0, 0.22};
  const Pen line{colour::kBlue, 1.1};
  Svg svg(290);
  const Frame frame = wide_frame(30, 218);
  // One very wide interval runs off the top, so that it does not flatten the data.
  const double ceiling = 2 * zero_axis({observed, mean}, "").high;
  std::vector<double> reach(high.begin(), high.end());
  for (double& value : reach) value = std::min(value, ceiling);
  Plot plot(svg, frame, time.axis, peaked_axis(observed, {observed, mean, reach}, "Cases"));
  plot.band(time.at, low, high, band);
  plot.line(time.at, mean, line);
  plot.dots(time.at, observed, observed_pen(observed.size()));
  svg.legend({frame.left, 10}, {{LegendKey::Mark::kLine, line, "fitted mean"},
                                {LegendKey::Mark::kArea, band, "95% predictive interval"},
                                {LegendKey::Mark::kDot, {}, "observed"}});
  std::size_t judged = 0;
  double inside = 0;
  for (std::size_t k = 0; k < std::min({observed.size(), low.size(), high.size()}); ++k) {
    if (std::isnan(observed[k] + low[k] + high[k])) continue;
    ++judged;
    inside += observed[k] >= low[k] && observed[k] <= high[k] ? 1 : 0;
  }
  page.figure(svg, "Observed cases against what the model predicts." +
                       (judged == 0 ? ""
                                    : fmt::format(" The interval holds {} of the {}.",
                                                  percent(inside / static_cast<double>(judged)),
                                                  counted(judged, "observation"))));
}

void add_unit_figure(Page& page, const Tree& tree) {
  constexpr std::size_t kMostUnits = 20;
  constexpr double kRow = 18;
  const std::vector<std::string> names = unit_names(tree, labels_of(tree, "fitted", "unit"));
  const std::vector<CasePart> parts = case_parts(tree, "unit_", names.size());
  if (names.size() < 2 || parts.empty()) return;
  const auto levels = stacked(parts);
  std::vector<std::size_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t unit) { return !std::isfinite(levels.back()[unit]); });
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](std::size_t unit) { return levels.back()[unit]; });
  order.resize(std::min(order.size(), kMostUnits));

  double margin = 68;
  for (const std::size_t unit : order)
    margin = std::max(margin, 24 + text_width(shortened(names[unit], 32)));
  const Frame frame{margin, 26, Svg::kWidth - margin - 30,
                    kRow * static_cast<double>(order.size()) + 4};
  Svg svg(frame.bottom() + 42);
  const Plot plot(svg, frame, zero_axis({levels.back()}, "Fitted cases over the whole period", 7),
                  {});
  for (std::size_t row = 0; row < order.size(); ++row) {
    const double top = frame.top + kRow * static_cast<double>(row) + 3;
    svg.text({frame.left - 7, top + 6.5}, shortened(names[order[row]], 32), {"end"});
    for (std::size_t k = parts.size(); k > 0; --k) {
      const double end = plot.at(levels[k][order[row]], 0).x;
      svg.box({frame.left + 0.5, top, end - frame.left, 13}, {parts[k - 1].colour});
    }
  }
  svg.legend({frame.left, 10}, part_keys(parts));
  page.figure(svg, order.size() == names.size()
                       ? "Where each place's cases come from."
                       : fmt::format("Where cases come from, in the {} of {} with the most cases.",
                                     order.size(), counted(names.size(), "place")));
}

}  // namespace

void add_fitted_section(Page& page, const Tree& tree) {
  page.section("Cases and the fit");
  if (const auto labels = labels_of(tree, "fitted", "time"); !labels.empty()) {
    const Timeline time = timeline(labels);
    add_split_figure(page, tree, time);
    add_band_figure(page, tree, time);
  }
  add_unit_figure(page, tree);
}

}  // namespace epiweave
