#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/counts/count_sheet.hpp"

namespace epiweave {

/// Evenly spaced times.
struct TimeAxis {
  TimeKind kind = TimeKind::kNumber;
  std::int64_t first = 0;
  std::int64_t step = 1;
  std::size_t size = 0;
  double numbered_period = 52;
  /// Whether --first-time and --last-time are at or within the times, or extend them.
  bool heeds_first = true, heeds_last = true;

  std::int64_t at(std::size_t row) const { return first + step * static_cast<std::int64_t>(row); }
  /// Nothing for a time outside the axis.
  std::optional<std::size_t> row_of(std::int64_t time) const;
  /// Rows per calendar year.
  double period() const;
  /// As CountTable::interval.
  std::string interval() const;
};

/// The axis from the sheets' first time to their last, cut to --first-time and --last-time. Dates
/// that stand for months are changed into months, in `sheets` too.
TimeAxis find_time_axis(std::vector<CountSheet>& sheets, const Options& options);

/// Which of these dates lie between --first-time and --last-time, which may be weeks or months.
std::vector<bool> within_given_times(const Times& days, const Options& options);

}  // namespace epiweave
