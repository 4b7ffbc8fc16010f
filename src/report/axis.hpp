#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <vector>

namespace epiweave {

using Series = std::span<const double>;

struct Tick {
  double value = 0;
  std::string label;
};

struct Axis {
  double low = 0;
  double high = 1;
  std::vector<Tick> ticks{};
  std::string title{};
  bool square_root = false;

  /// Where a value lies, from 0 at `low` to 1 at `high`.
  double share(double value) const;
};

/// Covers the finite values of all series, with about `ticks` round numbers.
Axis value_axis(std::initializer_list<Series> series, std::string title, int ticks = 5);
/// The same from 0.
Axis zero_axis(std::initializer_list<Series> series, std::string title, int ticks = 5);
/// From 0, on a square-root scale if a peak would otherwise flatten everything else.
Axis peaked_axis(Series typical, std::initializer_list<Series> series, std::string title);

struct Timeline {
  std::vector<double> at;  ///< The place of each label.
  Axis axis;
};

/// Numbers stand at their values. Weeks, months and dates stand in a row, with ticks where years
/// start if there are enough years.
Timeline timeline(const std::vector<std::string>& labels, int ticks = 12);

}  // namespace epiweave
