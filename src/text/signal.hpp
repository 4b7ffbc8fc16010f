#pragma once

// From dated messages to a table by week and unit.

#include <cstdint>
#include <string>
#include <vector>

namespace epiweave::text {

/// A number for each message.
struct Measure {
  std::string name;
  std::vector<double> values;
};

/// Every week from the first message's to the last's. Columns are [week * units + unit].
struct WeeklySignal {
  std::int64_t first_week = 0;
  std::size_t weeks = 0;
  std::vector<double> messages;
  /// By measure. A cell without messages has the mean of all of them, and so stands for no news.
  std::vector<std::vector<double>> means;
};

/// `week_of` and `unit_of` hold a number for each message, of which there is at least one.
WeeklySignal weekly_signal(const std::vector<std::int64_t>& week_of,
                           const std::vector<std::size_t>& unit_of, std::size_t units,
                           const std::vector<Measure>& measures);

}  // namespace epiweave::text
