#include "models/two_component/model/incidence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

/// Of a season. Four weeks smooth out a holiday and, in daily counts, the weekdays.
constexpr double kWindowShare = 1.0 / 13;

}  // namespace

RecentIncidence::RecentIncidence(const Data& data, std::vector<double> sizes, double period,
                                 std::size_t steps)
    : sizes_(std::move(sizes)),
      window_(static_cast<std::size_t>(std::clamp(std::round(period * kWindowShare), 1.0, 28.0))) {
  for (std::size_t row = 0; row < data.times.size(); ++row)
    rows_.push_back(reports(data.counts, row));
  for (std::size_t t = 1; t <= steps; ++t) fitted_.push_back(at(t));
  centre_ = std::reduce(fitted_.begin(), fitted_.end()) / static_cast<double>(steps);
  for (double& value : fitted_) value -= centre_;
}

RecentIncidence::Reports RecentIncidence::reports(std::span<const double> counts,
                                                  std::size_t row) const {
  Reports sum;
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    const double count = counts[row * sizes_.size() + i];
    if (std::isnan(count)) continue;
    sum.cases += count;
    sum.size += sizes_[i];
  }
  return sum;
}

double RecentIncidence::at(std::size_t time, std::span<const double> counts) const {
  Reports sum;
  for (std::size_t lag = 1; lag <= time && (lag <= window_ || sum.size == 0); ++lag) {
    const std::size_t row = time - lag;
    const Reports more = row < rows_.size() ? rows_[row] : reports(counts, row);
    sum.cases += more.cases;
    sum.size += more.size;
  }
  return (sum.size > 0 ? std::log1p(sum.cases / sum.size) : 0) - centre_;
}

}  // namespace epiweave::two_component
