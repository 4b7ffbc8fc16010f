#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/count_sheet.hpp"

namespace epiweave {

/// Evenly spaced times.
struct TimeAxis {
  TimeKind kind = TimeKind::kNumber;
  std::int64_t first = 0;
  std::int64_t step = 1;
  std::size_t size = 0;

  std::int64_t at(std::size_t row) const { return first + step * static_cast<std::int64_t>(row); }
  /// Nothing for a time outside the axis.
  std::optional<std::size_t> row_of(std::int64_t time) const;
  /// Rows per calendar year; 52 for numbered rows.
  double period() const;
  /// As CountTable::interval.
  std::string interval() const;
};

/// The axis from the sheets' first time to their last, cut to --first-time and --last-time. Dates
/// that stand for months are changed into months, in `sheets` too.
TimeAxis find_time_axis(std::vector<CountSheet>& sheets, const Options& options);

}  // namespace epiweave
