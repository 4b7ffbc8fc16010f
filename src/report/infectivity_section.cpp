#include <algorithm>
#include <array>
#include <utility>

#include "base/text.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace epiweave {
namespace {

constexpr std::array<double, 1> kThreshold{1};

/// With `threshold`, the axis reaches 1 however low the rate stays.
void draw_rate(Svg& svg, const Frame& frame, const Timeline& time, const Tree& tree,
               const std::string& stem, const std::string& heading, const char* hue,
               bool threshold) {
  const Series mean = numbers_of(tree, "infectivity", stem + "_mean");
  const Series low = numbers_of(tree, "infectivity", stem + "_low");
  const Series high = numbers_of(tree, "infectivity", stem + "_high");
  Axis axis = peaked_axis(mean, {mean, high, threshold ? kThreshold : Series()}, "");
  const std::string scale = std::exchange(axis.title, "Cases per case");
  Plot plot(svg, frame, time.axis, axis);
  plot.title(heading + scale);
  plot.band(time.at, low, high, {hue, 0, 0.22});
  plot.level(1);
  plot.line(time.at, mean, {hue, 1.6});
}

/// Names the likeliest change points, if they are few and as far as there is room between them.
void label_peaks(Svg& svg, const Plot& plot, const Timeline& time,
                 const std::vector<std::string>& labels, Series probability) {
  std::vector<std::size_t> peaks;
  for (std::size_t k = 0; k < std::min(labels.size(), probability.size()); ++k) {
    if (probability[k] >= 0.25) peaks.push_back(k);
  }
  if (peaks.size() > 12) return;
  std::ranges::stable_sort(peaks, std::greater<>(), [&](std::size_t k) { return probability[k]; });
  std::vector<double> taken;
  for (const std::size_t k : peaks) {
    Pixel tip = plot.at(time.at[k], probability[k]);
    const double room = text_width(labels[k]) + 6;
    tip.x =
        std::min(std::max(tip.x, plot.at(time.axis.low, 0).x + room / 2), Svg::kWidth - room / 2);
    if (std::ranges::any_of(taken, [&](double x) { return std::abs(x - tip.x) < room; })) continue;
    taken.push_back(tip.x);
    svg.text({tip.x, tip.y - 9}, labels[k], {"middle", "halo"});
  }
}

/// Without a network the reproduction number is lambda over again, but for Monte Carlo error.
bool differs_from_lambda(Series reproduction, Series lambda) {
  if (reproduction.size() != lambda.size()) return !reproduction.empty();
  double gap = 0;
  double size = 0;
  for (std::size_t k = 0; k < lambda.size(); ++k) {
    gap += std::abs(reproduction[k] - lambda[k]);
    size += lambda[k];
  }
  return gap > 0.05 * size;
}

}  // namespace

void add_infectivity_section(Page& page, const Tree& tree) {
  constexpr double kPanel = 190;
  const std::vector<std::string> labels = labels_of(tree, "infectivity", "time");
  const Series lambda = numbers_of(tree, "infectivity", "lambda_mean");
  const Series changes = numbers_of(tree, "infectivity", "changepoint_probability");
  const Series reproduction = numbers_of(tree, "infectivity", "reproduction_mean");
  const bool has_lambda = !lambda.empty();
  const bool has_changes = std::ranges::any_of(changes, [](double p) { return p > 0; });
  const bool has_reproduction = differs_from_lambda(reproduction, lambda);
  const int panels = int{has_lambda} + int{has_changes} + int{has_reproduction};
  if (labels.empty() || panels == 0) return;

  Timeline time = timeline(labels);
  const std::string time_title = std::exchange(time.axis.title, "");
  Svg svg(panels * kPanel + 14);
  int drawn = 0;
  const auto next_frame = [&] {
    if (drawn + 1 == panels) time.axis.title = time_title;
    return wide_frame(24 + kPanel * drawn++, kPanel - 54);
  };
  std::vector<std::string> caption = {
      "How strongly cases cause further cases, as posterior means with 95% intervals."};
  if (has_lambda) {
    draw_rate(svg, next_frame(), time, tree, "lambda", "Infectivity λ", colour::kBlue,
              !has_reproduction);
    caption.emplace_back("λ counts the further cases that one case causes in its own place.");
  }
  if (has_changes) {
    const Frame frame = next_frame();
    Plot plot(svg, frame, time.axis, {0, 1.15, {{0, "0"}, {0.5, "0.5"}, {1, "1"}}, "Probability"});
    plot.title("Change points");
    plot.spikes(time.at, changes, {colour::kRed, 1.8});
    label_peaks(svg, plot, time, labels, changes);
    caption.emplace_back("A change point is the last time before λ changes.");
  }
  if (has_reproduction) {
    draw_rate(svg, next_frame(), time, tree, "reproduction", "Reproduction number", colour::kGreen,
              true);
    caption.emplace_back("The reproduction number counts the further cases in all places.");
  }
  caption.emplace_back("Above the dashed line at 1, cases grow by themselves.");
  page.section("Transmission through time");
  page.figure(svg, join(caption, " "));
}

}  // namespace epiweave
