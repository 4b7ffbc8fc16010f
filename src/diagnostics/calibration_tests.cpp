#include "diagnostics/calibration_tests.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace epiweave {
namespace {

/// P(A^2 > z) in the limit: Marsaglia and Marsaglia (2004), whose fit has a small absolute error,
/// and in the far tail, where relative error matters, the expansion in the largest eigenvalue.
double anderson_darling_tail(double z) {
  const auto polynomial = [z](std::initializer_list<double> from_highest) {
    double sum = 0;
    for (const double coefficient : from_highest) sum = sum * z + coefficient;
    return sum;
  };
  if (z <= 0) return 1;
  if (z < 2) {
    return 1 - std::exp(-1.2337141 / z) / std::sqrt(z) *
                   polynomial({0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012});
  }
  if (z >= 5) return std::numbers::sqrt3 * std::erfc(std::sqrt(z)) * (1 + 11 / (36 * z));
  return -std::expm1(
      -std::exp(polynomial({-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776})));
}

double log_factorial_of(std::size_t n) {
  return std::lgamma(static_cast<double>(n) + 1);
}

std::vector<double> binomial_cdf_table(std::size_t trials, double p) {
  std::vector<double> cdf(trials + 1);
  double sum = 0;
  for (std::size_t k = 0; k <= trials; ++k) {
    sum += std::exp(log_factorial_of(trials) - log_factorial_of(k) - log_factorial_of(trials - k) +
                    static_cast<double>(k) * std::log(p) +
                    static_cast<double>(trials - k) * std::log1p(-p));
    cdf[k] = sum;
  }
  return cdf;
}

std::size_t table_quantile(const std::vector<double>& cdf, double level) {
  return std::min<std::size_t>(std::ranges::lower_bound(cdf, level) - cdf.begin(), cdf.size() - 1);
}

/// The chance that the ECDF of `count` uniforms stays between the pointwise quantiles `tail` and
/// 1 - `tail`. The counts in equal steps are Poisson, given their sum.
double chance_within_band(const std::vector<std::vector<double>>& cdfs, std::size_t count,
                          double tail) {
  const auto poisson = [](std::size_t k, double mean) {
    return std::exp(static_cast<double>(k) * std::log(mean) - mean - log_factorial_of(k));
  };
  const double mean = static_cast<double>(count) / static_cast<double>(cdfs.size() + 1);
  const auto least = static_cast<std::size_t>(std::max(0.0, mean - 6 * std::sqrt(mean)));
  std::vector<double> step(static_cast<std::size_t>(12 * std::sqrt(mean)) + 10);
  for (std::size_t k = 0; k < step.size(); ++k) step[k] = poisson(least + k, mean);
  std::vector<double> mass{1};
  std::size_t first = 0;
  for (std::size_t point = 0; point <= cdfs.size(); ++point) {
    const bool last = point == cdfs.size();
    const std::size_t low = last ? count : table_quantile(cdfs[point], tail);
    const std::size_t high = last ? count : table_quantile(cdfs[point], 1 - tail);
    std::vector<double> next(high - low + 1);
    for (std::size_t from = 0; from < mass.size(); ++from) {
      const std::size_t base = first + from + least;
      for (std::size_t to = std::max(low, base); to <= high && to - base < step.size(); ++to) {
        next[to - low] += mass[from] * step[to - base];
      }
    }
    mass = std::move(next);
    first = low;
  }
  return mass[0] / poisson(count, static_cast<double>(count));
}

}  // namespace

double anderson_darling_p_value(std::vector<double> values) {
  if (values.empty()) return 1;
  std::ranges::sort(values);
  const auto n = static_cast<double>(values.size());
  double sum = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double u = std::clamp(values[k], 1e-15, 1 - 1e-15);
    const double weight = 2 * static_cast<double>(k) + 1;
    sum += weight * std::log(u) + (2 * n - weight) * std::log1p(-u);
  }
  return anderson_darling_tail(-n - sum / n);
}

double uniformity_p_value(const std::vector<double>& ranks) {
  std::vector<double> folded = ranks;
  for (double& rank : folded) rank = std::abs(2 * rank - 1);
  return std::min({1.0, 2 * anderson_darling_p_value(ranks), 2 * anderson_darling_p_value(folded)});
}

Coverage rank_coverage(const std::vector<double>& ranks, double level) {
  const auto inside =
      std::ranges::count_if(ranks, [&](double rank) { return std::abs(2 * rank - 1) <= level; });
  const std::vector<double> cdf = binomial_cdf_table(ranks.size(), level);
  const auto share = [&](std::size_t count) {
    return static_cast<double>(count) / static_cast<double>(ranks.size());
  };
  const double above = inside == 0 ? 1 : 1 - cdf[inside - 1];
  return {level, share(inside), share(table_quantile(cdf, 0.025)),
          share(table_quantile(cdf, 0.975)),
          std::clamp(2 * std::min(cdf[inside], above), 0.0, 1.0)};
}

std::vector<double> holm_adjusted(const std::vector<double>& p_values) {
  std::vector<std::size_t> order(p_values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return p_values[k]; });
  std::vector<double> adjusted(p_values.size());
  double highest = 0;
  for (std::size_t place = 0; place < order.size(); ++place) {
    highest = std::max(highest, static_cast<double>(order.size() - place) * p_values[order[place]]);
    adjusted[order[place]] = std::min(1.0, highest);
  }
  return adjusted;
}

RankBand rank_band(std::size_t count) {
  if (count == 0) return {{0, 1}, {0, 0}, {1, 1}};
  const std::size_t steps = std::clamp<std::size_t>(count, 2, 100);
  RankBand band{{0}, {0}, {0}};
  std::vector<std::vector<double>> cdfs;
  for (std::size_t k = 1; k < steps; ++k) {
    band.at.push_back(static_cast<double>(k) / static_cast<double>(steps));
    cdfs.push_back(binomial_cdf_table(count, band.at.back()));
  }
  double wide = 0.025 / static_cast<double>(steps);
  double narrow = 0.025;
  for (int halving = 0; halving < 10; ++halving) {
    const double tail = std::sqrt(wide * narrow);
    (chance_within_band(cdfs, count, tail) >= 0.95 ? wide : narrow) = tail;
  }
  const auto n = static_cast<double>(count);
  for (const std::vector<double>& cdf : cdfs) {
    band.low.push_back(static_cast<double>(table_quantile(cdf, wide)) / n);
    band.high.push_back(static_cast<double>(table_quantile(cdf, 1 - wide)) / n);
  }
  for (std::vector<double>* line : {&band.at, &band.low, &band.high}) line->push_back(1);
  return band;
}

}  // namespace epiweave
