#include "report/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "diagnostics/intervals.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

/// 1, 2 or 5 times a power of ten, near `rough`.
double round_step(double rough) {
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double digit = rough / power;
  return power * (digit < 1.4 ? 1 : digit < 3.1 ? 2 : digit < 7 ? 5 : 10);
}

std::string tick_label(double value, double step) {
  const double size = std::abs(value);
  if (size < step / 2) return "0";
  std::string label;
  if (step >= 1e6 || step < 1e-5) {
    label = fmt::format("{:.6g}", size);
  } else {
    label = step >= 1 ? grouped(size)
                      : decimals(size, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  }
  return value < 0 ? "−" + label : label;
}

std::vector<Tick> round_ticks(double low, double high, int count, double least_step = 0) {
  std::vector<Tick> ticks;
  const double step = std::max(round_step((high - low) / count), least_step);
  const double first = std::ceil(low / step - 1e-9);
  for (int k = 0; k <= 3 * count && (first + k) * step <= high + 1e-9 * step; ++k) {
    ticks.push_back({(first + k) * step, tick_label((first + k) * step, step)});
  }
  return ticks;
}

struct Extent {
  double low = INFINITY;
  double high = -INFINITY;
  bool whole = true;
};

Extent extent_of(std::initializer_list<Series> series) {
  Extent extent;
  for (const Series values : series) {
    for (const double value : values) {
      if (!std::isfinite(value)) continue;
      extent = {std::min(extent.low, value), std::max(extent.high, value),
                extent.whole && value == std::round(value)};
    }
  }
  return extent.low <= extent.high ? extent : Extent{0, 1, true};
}

}  // namespace

double Axis::share(double value) const {
  const double linear = (value - low) / (high - low);
  return square_root ? std::sqrt(std::max(linear, 0.0)) : linear;
}

Axis value_axis(std::initializer_list<Series> series, std::string title, int ticks) {
  const auto [low, high, whole] = extent_of(series);
  const double margin = high > low ? 0.04 * (high - low) : std::max(0.1 * std::abs(low), 0.5);
  return {low - margin, high + margin,
          round_ticks(low - margin, high + margin, ticks, whole ? 1 : 0), std::move(title)};
}

Axis zero_axis(std::initializer_list<Series> series, std::string title, int ticks) {
  const Extent extent = extent_of(series);
  const double high = extent.high > 0 ? 1.04 * extent.high : 1;
  return {0, high, round_ticks(0, high, ticks, extent.whole ? 1 : 0), std::move(title)};
}

Axis peaked_axis(Series typical, std::initializer_list<Series> series, std::string title) {
  Axis axis = zero_axis(series, std::move(title));
  std::vector<double> sorted(typical.begin(), typical.end());
  std::erase_if(sorted, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(sorted);
  if (sorted.empty() || axis.high < 10 * sorted_quantile(sorted, 0.75)) return axis;
  axis.square_root = true;
  axis.title += " (square-root scale)";
  axis.ticks = {{0, "0"}};
  for (const double share : {0.015, 0.07, 0.2, 0.5, 1.0}) {
    // The largest of 1, 2 and 5 times a power of ten that is no higher.
    const double power = std::pow(10, std::floor(std::log10(share * axis.high)));
    const double digit = share * axis.high / power;
    const double value = power * (digit < 2 ? 1 : digit < 5 ? 2 : 5);
    if (value > axis.ticks.back().value) axis.ticks.push_back({value, tick_label(value, value)});
  }
  return axis;
}

Timeline timeline(const std::vector<std::string>& labels, int ticks) {
  Timeline line;
  for (const std::string& label : labels) {
    if (const auto number = parse_real(label)) line.at.push_back(*number);
  }
  if (line.at.size() == labels.size()) {
    const Extent extent = extent_of({line.at});
    const double high = extent.high > extent.low ? extent.high : extent.low + 1;
    line.axis = {extent.low, high, round_ticks(extent.low, high, ticks, extent.whole ? 1 : 0),
                 "Time"};
    for (Tick& tick : line.axis.ticks) std::erase(tick.label, ',');  // They may be years.
    return line;
  }

  line.at.resize(labels.size());
  std::iota(line.at.begin(), line.at.end(), 0);
  line.axis.high = std::max(line.at.back(), 1.0);
  std::vector<Tick> all;
  for (std::size_t k = 1; k < labels.size(); ++k) {
    if (labels[k].compare(0, 4, labels[k - 1], 0, 4) != 0) {
      all.push_back({line.at[k], labels[k].substr(0, 4)});
    }
  }
  auto most = static_cast<std::size_t>(ticks) + 2;
  if (all.size() < 3) {
    all.clear();
    for (std::size_t k = 0; k < labels.size(); ++k) all.push_back({line.at[k], labels[k]});
    most = most * 3 / 5;  // Whole labels are wider than years.
  }
  for (std::size_t k = 0; k < all.size(); k += (all.size() + most - 1) / most) {
    line.axis.ticks.push_back(all[k]);
  }
  return line;
}

}  // namespace epiweave
