#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "mcmc/random.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace epiweave {
namespace {

constexpr std::array<const char*, 8> kChainColours{colour::kBlue,   colour::kOrange, colour::kGreen,
                                                   colour::kPurple, colour::kSky,    colour::kRed,
                                                   colour::kGrey,   colour::kInk};
constexpr std::size_t kMostTraces = 18;
constexpr std::size_t kTracePoints = 500;

std::size_t trace_stride(std::size_t draws) {
  return (draws + kTracePoints - 1) / kTracePoints;
}

/// Evenly spaced draws of the chains that have a colour.
ChainDraws thinned_for_drawing(const ChainDraws& chains) {
  ChainDraws thinned(std::min(chains.size(), kChainColours.size()));
  for (std::size_t chain = 0; chain < thinned.size(); ++chain) {
    const std::size_t draws = chains[chain].size();
    for (std::size_t k = 0; k < draws; k += trace_stride(draws))
      thinned[chain].push_back(chains[chain][k]);
  }
  return thinned;
}

std::vector<double> end_to_end(const ChainDraws& chains) {
  std::vector<double> all;
  for (const auto& chain : chains) all.insert(all.end(), chain.begin(), chain.end());
  return all;
}

std::vector<LegendKey> chain_keys(std::size_t chains, LegendKey::Mark mark) {
  std::vector<LegendKey> keys;
  for (std::size_t chain = 0; chain < std::min(chains, kChainColours.size()); ++chain) {
    keys.push_back({mark, {kChainColours[chain], 2}, fmt::format("chain {}", chain)});
  }
  return keys;
}

void draw_trace(Svg& svg, const Frame& frame, const ChainDraws& chains, const Parameter& parameter,
                const std::string& title, bool converged, bool last) {
  const ChainDraws thinned = thinned_for_drawing(chains);
  std::vector<double> numbers(thinned[0].size());
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    numbers[k] = static_cast<double>(k * trace_stride(chains[0].size()));
  }
  Axis across = zero_axis({numbers}, last ? "Draw" : "");
  across.high = static_cast<double>(chains[0].size());
  std::erase_if(across.ticks, [&](const Tick& tick) { return tick.value > across.high; });
  Plot plot(svg, frame, across, value_axis({end_to_end(thinned)}, "", 3));
  plot.title(title, !converged);
  const Mixing& mixing = parameter.estimate.mixing;
  svg.text({Svg::kWidth - 30, frame.top - 12},
           fmt::format("R-hat {}, bulk ESS {}", decimals(mixing.rhat, 3), grouped(mixing.ess_bulk)),
           {"end", converged ? "" : "alarm"});
  for (std::size_t chain = 0; chain < thinned.size(); ++chain) {
    plot.line(numbers, thinned[chain],
              {kChainColours[chain], numbers.size() < 200 ? 1.1 : 0.6, 0.8});
  }
}

/// Each chain's histogram of the pooled ranks, relative to an even spread.
void draw_ranks(Svg& svg, const Frame& frame, const ChainDraws& chains, bool last) {
  const std::size_t bins = std::clamp<std::size_t>(chains[0].size() / 20, 5, 20);
  // Ties are broken at random, or the ranks of a count would pile up however well it mixed.
  Random random(1);
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    for (const double value : chains[chain]) order.emplace_back(value, chain);
  }
  random.shuffle(order);
  std::ranges::stable_sort(order, {}, &std::pair<double, std::size_t>::first);

  // Two points per bin make a step.
  ChainDraws heights(std::min(chains.size(), kChainColours.size()), std::vector<double>(2 * bins));
  const double weight = static_cast<double>(bins) / static_cast<double>(chains[0].size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    if (order[rank].second >= heights.size()) continue;
    const std::size_t bin = rank * bins / order.size();
    std::vector<double>& height = heights[order[rank].second];
    height[2 * bin + 1] = height[2 * bin] += weight;
  }
  std::vector<double> steps(2 * bins);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    steps[k] = std::ceil(static_cast<double>(k) / 2) / static_cast<double>(bins);
  }
  Plot plot(svg, frame, {0, 1, {{0, "low"}, {1, "high"}}, last ? "Rank among all draws" : ""},
            zero_axis({end_to_end(heights), std::array{2.0}}, "", 2));
  plot.level(1);
  for (std::size_t chain = 0; chain < heights.size(); ++chain) {
    plot.line(steps, heights[chain], {kChainColours[chain], 1.2, 0.85});
  }
}

/// The quantities that vary, in their own order. If there are too many, those with the fewest
/// effective draws.
std::vector<const Parameter*> parameters_to_trace(const FitSummary& summary) {
  std::vector<const Parameter*> chosen;
  for (const Parameter& parameter : summary.parameters) {
    if (parameter.estimate.sd > 0) chosen.push_back(&parameter);
  }
  std::ranges::stable_sort(chosen, {}, [&](const Parameter* parameter) {
    const Mixing& mixing = parameter->estimate.mixing;
    return std::pair(mixing.meets(summary.goal), std::fmax(mixing.ess_bulk, 0));
  });
  chosen.resize(std::min(chosen.size(), kMostTraces));
  std::ranges::sort(chosen);
  return chosen;
}

void add_trace_figure(Page& page, const FitSummary& summary, const TraceReader& read_trace) {
  constexpr double kRow = 118;
  const std::vector<const Parameter*> chosen = parameters_to_trace(summary);
  if (chosen.empty()) return;
  Svg svg(kRow * static_cast<double>(chosen.size()) + 44);
  svg.legend({84, 10}, chain_keys(summary.chains, LegendKey::Mark::kLine));
  for (std::size_t row = 0; row < chosen.size(); ++row) {
    const ChainDraws chains = read_trace(chosen[row]->place);
    const double top = 50 + kRow * static_cast<double>(row);
    const bool last = row + 1 == chosen.size();
    const std::string& name = chosen[row]->name;
    const std::string title = summary.meanings.contains(name)
                                  ? fmt::format("{} ({})", summary.meanings.at(name), name)
                                  : name;
    draw_trace(svg, {84, top, 500, kRow - 50}, chains, *chosen[row], title,
               chosen[row]->estimate.mixing.meets(summary.goal), last);
    draw_ranks(svg, {636, top, 214, kRow - 50}, chains, last);
  }
  std::string caption =
      "Traces (left) and rank plots (right). Chains that agree overlap, and their ranks stay near "
      "the dashed line of an even spread.";
  if (const std::size_t stride = trace_stride(summary.draws); stride > 1) {
    caption += fmt::format(" Traces show one draw in {}; rank plots use all.", stride);
  }
  if (summary.chains > kChainColours.size()) {
    caption += fmt::format(" The first {} chains are drawn.", kChainColours.size());
  }
  if (chosen.size() == kMostTraces && summary.parameters.size() > kMostTraces) {
    caption += fmt::format(" These are the {} quantities that mix worst.", kMostTraces);
  }
  page.figure(svg, caption);
}

void add_ridge_figure(Page& page, const FitSummary& summary, const TraceReader& read_trace) {
  const auto weight = std::ranges::find_if(summary.parameters, [](const Parameter& parameter) {
    return parameter.name == "migration" || parameter.name == "edge_weight";
  });
  const auto edges = std::ranges::find(summary.parameters, "n_edges", &Parameter::name);
  if (weight == summary.parameters.end() || edges == summary.parameters.end()) return;
  const ChainDraws x = thinned_for_drawing(read_trace(edges->place));
  const ChainDraws y = thinned_for_drawing(read_trace(weight->place));
  const std::string name = weight->name == "migration" ? "Migration" : "Edge weight";
  Svg svg(360);
  const Frame frame{190, 30, 520, 288};
  const Plot plot(svg, frame, value_axis({end_to_end(x)}, "Number of edges", 7),
                  value_axis({end_to_end(y)}, name));
  for (std::size_t chain = 0; chain < x.size(); ++chain) {
    // Side by side within each whole number, so that no chain hides another.
    const double shift =
        0.6 * ((static_cast<double>(chain) + 0.5) / static_cast<double>(x.size()) - 0.5);
    std::vector<Pixel> points;
    for (std::size_t k = 0; k < x[chain].size(); ++k)
      points.push_back(plot.at(x[chain][k] + shift, y[chain][k]));
    svg.dots(points, {kChainColours[chain], 3, 0.6});
  }
  svg.legend({frame.left, 10}, chain_keys(summary.chains, LegendKey::Mark::kDot));
  page.figure(
      svg, name +
               " against the number of edges. Few strong links can explain the same cases "
               "as many weak ones, so the draws may lie along a ridge. All chains should cover the "
               "same part of it.");
}

}  // namespace

void add_chain_section(Page& page, const FitSummary& summary, const TraceReader& read_trace) {
  if (summary.draws < 2) return;
  page.section("How the chains mixed");
  add_trace_figure(page, summary, read_trace);
  add_ridge_figure(page, summary, read_trace);
}

}  // namespace epiweave
