#include "field/markov_precision.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave {
namespace {

double series_sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

MarkovPrecision::MarkovPrecision(const CosineTransform& cosines, const Series& by_cosine) {
  // Least squares of about the relative error. The small precisions matter less, beside the data.
  const double typical = series_sum(by_cosine) / static_cast<double>(by_cosine.size());
  double n = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (std::size_t row = 0; row < by_cosine.size(); ++row) {
    const double precision = by_cosine[row], roughness = 2 - 2 * cosines.cosines[row];
    const double weight = 1 / ((precision + typical / 4) * (precision + typical / 4));
    n += weight;
    x += weight * roughness;
    y += weight * precision;
    xx += weight * roughness * roughness;
    xy += weight * roughness * precision;
  }
  smoothness_ = std::max((n * xy - x * y) / (n * xx - x * x), 0.0);
  level_ = std::max((y - smoothness_ * x) / n, typical / 100);
}

void MarkovPrecision::set_information(const Series& by_time) {
  const std::size_t size = by_time.size();
  diagonal_.resize(size);
  below_.resize(size);
  for (std::size_t t = 0; t < size; ++t) {
    const double own = by_time[t] + level_ + smoothness_ * (t == 0 || t + 1 == size ? 1 : 2);
    diagonal_[t] = std::sqrt(own - (t == 0 ? 0 : below_[t - 1] * below_[t - 1]));
    below_[t] = -smoothness_ / diagonal_[t];
  }
}

MarkovPrecision::Series MarkovPrecision::half_solve(Series v) const {
  for (std::size_t t = 0; t < v.size(); ++t)
    v[t] = (v[t] - (t == 0 ? 0 : below_[t - 1] * v[t - 1])) * (1 / diagonal_[t]);
  return v;
}

MarkovPrecision::Series MarkovPrecision::whiten(Series v) const {
  for (std::size_t t = 0; t < v.size(); ++t)
    v[t] = diagonal_[t] * v[t] + (t + 1 == v.size() ? 0 : below_[t] * v[t + 1]);
  return v;
}

MarkovPrecision::Series MarkovPrecision::colour(Series v) const {
  for (std::size_t t = v.size(); t-- > 0;)
    v[t] = (v[t] - (t + 1 == v.size() ? 0 : below_[t] * v[t + 1])) * (1 / diagonal_[t]);
  return v;
}

double MarkovPrecision::transport(Series& series, const MarkovPrecision& to) const {
  // The sum is brought back to 0 along a line that is the same both ways, once whitened.
  const Series ones(series.size(), 1);
  Series line = half_solve(ones);
  std::ranges::transform(line, to.half_solve(ones), line.begin(), std::plus());
  const Series here = colour(line), there = to.colour(line);
  series = to.colour(whiten(std::move(series)));
  const double excess = series_sum(series) / series_sum(there);
  double log_jacobian = std::log(series_sum(here) / series_sum(there));
  for (std::size_t t = 0; t < series.size(); ++t) {
    series[t] -= excess * there[t];
    log_jacobian += std::log(diagonal_[t] / to.diagonal_[t]);
  }
  return log_jacobian;
}

}  // namespace epiweave
