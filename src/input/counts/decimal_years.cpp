#include "input/counts/decimal_years.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {

std::optional<DecimalYears> read_decimal_years(const Table& table, std::size_t column,
                                               const std::vector<std::size_t>& rows) {
  std::vector<double> years;
  for (const std::size_t row : rows) {
    const std::optional<double> year = table.try_number(row, column);
    if (!year || *year < 0 || *year >= 3000) return std::nullopt;
    years.push_back(*year);
  }
  std::vector<double> distinct = years;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  if (distinct.size() < 3) return std::nullopt;
  std::vector<double> gaps;
  for (std::size_t k = 1; k < distinct.size(); ++k) gaps.push_back(distinct[k] - distinct[k - 1]);
  std::vector<double> sorted = gaps;
  std::ranges::sort(sorted);
  const double usual = sorted[(sorted.size() - 1) / 2];
  // 2011.05 is a month or a week, and 0.1, 0.2 are more likely the steps of a simulation.
  const auto in_hundredths = [](double year) {
    return std::abs(std::remainder(year, 0.01)) < 1e-9;
  };
  if (usual > 0.3 || usual < 1.0 / 400 ||
      (usual != 0.25 && std::ranges::all_of(distinct, in_hundredths))) {
    return std::nullopt;
  }
  double steps = 0;
  for (const double gap : gaps) {
    if (gap < usual / 2 || std::abs(std::remainder(gap, usual)) > 0.3 * usual) return std::nullopt;
    steps += std::round(gap / usual);
  }
  const double per_year = steps / (distinct.back() - distinct[0]);
  DecimalYears read{{}, per_year, std::floor(distinct[0])};
  if (std::abs(per_year - std::round(per_year)) < 0.001 * per_year)
    read.period = std::round(per_year);
  const double start = std::floor((distinct[0] - read.first_year) * per_year + 0.1);
  for (const double year : years) {
    read.times.values.push_back(std::llround(start + (year - distinct[0]) * per_year));
  }
  return read;
}

}  // namespace epiweave
