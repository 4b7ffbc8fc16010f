#include "text/signal.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace epiweave::text {

WeeklySignal weekly_signal(const std::vector<std::int64_t>& week_of,
                           const std::vector<std::size_t>& unit_of, std::size_t units,
                           const std::vector<Measure>& measures) {
  constexpr std::size_t kMostNumbers = 50'000'000;
  const auto [first, last] = std::ranges::minmax(week_of);
  WeeklySignal signal{first, static_cast<std::size_t>(last - first + 1), {}, {}};
  const std::size_t cells = signal.weeks * units;
  if (cells * (measures.size() + 1) > kMostNumbers) {
    fail_input("a signal for {} weeks and {} units is past the limit of {} numbers", signal.weeks,
               units, kMostNumbers);
  }
  const auto cell_of = [&](std::size_t k) {
    return (week_of[k] - signal.first_week) * units + unit_of[k];
  };
  signal.messages.resize(cells);
  for (std::size_t k = 0; k < week_of.size(); ++k) ++signal.messages[cell_of(k)];
  for (const Measure& measure : measures) {
    std::vector<double>& means = signal.means.emplace_back(cells);
    double overall = 0;
    for (std::size_t k = 0; k < week_of.size(); ++k) {
      means[cell_of(k)] += measure.values[k];
      overall += measure.values[k];
    }
    overall /= static_cast<double>(week_of.size());
    for (std::size_t cell = 0; cell < cells; ++cell) {
      means[cell] = signal.messages[cell] > 0 ? means[cell] / signal.messages[cell] : overall;
    }
  }
  return signal;
}

}  // namespace epiweave::text
