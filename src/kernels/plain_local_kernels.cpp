// The kernels of local shocks as their definitions read: one element at a time, in double
// precision.

#include <algorithm>
#include <cmath>

#include "kernels/kernels.hpp"
#include "kernels/local_kernels.hpp"

namespace epiweave {
namespace {

template <class Real>
struct PlainLocal {
  static double at(ConstRow row, std::size_t t) { return static_cast<const Real*>(row)[t]; }
  static void put(Row row, std::size_t t, double value) {
    static_cast<Real*>(row)[t] = static_cast<Real>(value);
  }
  static void repeat_ends(Row series, std::size_t length) {
    auto* values = static_cast<Real*>(series);
    values[-1] = values[0];
    values[length] = values[length - 1];
  }
  /// The derivative of minus the log prior by one value.
  static double restoring(Autoregression prior, ConstRow series, std::size_t t) {
    const Real* here = static_cast<const Real*>(series) + t;
    return prior.diagonal() * here[0] - prior.step * (double{here[-1]} + here[1]);
  }

  static double precision(const LocalRow& row, std::size_t t) {
    return row.prior.diagonal() + row.weight * at(row.information, t);
  }
  static void to_shocks(const LocalRow& row, ConstRow standardised, Row shocks) {
    for (std::size_t t = 0; t < row.length; ++t)
      put(shocks, t, at(standardised, t) / std::sqrt(precision(row, t)));
    repeat_ends(shocks, row.length);
  }
  static void to_standardised(const LocalRow& row, ConstRow shocks, Row standardised) {
    for (std::size_t t = 0; t < row.length; ++t)
      put(standardised, t, at(shocks, t) * std::sqrt(precision(row, t)));
  }
  static LocalSlopes posterior_slopes(const LocalRow& row, ConstRow shocks, Row slopes) {
    LocalSlopes sums;
    for (std::size_t t = 0; t < row.length; ++t) {
      const double x = at(shocks, t), back = restoring(row.prior, shocks, t);
      const double pull = at(slopes, t) - back, share = row.prior.diagonal() / precision(row, t);
      sums.log_prior += (1 - x * back + std::log(share)) / 2;
      sums.log_precision += (1 - x * back - (1 + pull * x) * share) / 2;
      sums.log_information -= (1 + pull * x) * (1 - share) / 2;
      put(slopes, t, pull / std::sqrt(precision(row, t)));
    }
    return sums;
  }

  static double log_prior(Autoregression prior, std::size_t length, Row shocks) {
    repeat_ends(shocks, length);
    double sum = 0;
    for (std::size_t t = 0; t < length; ++t) sum -= at(shocks, t) * restoring(prior, shocks, t) / 2;
    return sum;
  }

  static LocalScoring score(const LocalCells& c, const ScoringRows& out) {
    LocalScoring sums;
    for (std::size_t t = 0; t < c.length; ++t) {
      const double by_effect = c.endemic * at(c.background, t);
      const double by_shock = c.loading * at(c.rising, t), count = at(c.counts, t);
      const double mu = std::max(by_effect + at(c.epidemic, t), kLeastMean);
      const double fisher = c.power / (mu * (1 + c.overdispersion * mu));
      const double slope = fisher * (count - mu);
      const double weight = fisher * (mu + std::max(count, mu)) / (2 * mu);
      const double variance = 1 / (c.precision + weight * by_shock * by_shock);
      const double step = variance * slope * by_shock, cross = weight * by_shock * by_effect;
      put(out.step, t, step);
      put(out.response, t, variance * cross);
      put(out.variance, t, variance);
      put(out.scale, t, std::sqrt(variance));
      put(out.root, t, 1 / std::sqrt(variance));
      sums.step += step;
      sums.response += variance * cross;
      sums.variance += variance;
      sums.scale += std::sqrt(variance);
      sums.log_scale += std::log(variance * c.precision) / 2;
      sums.effect_slope += slope * by_effect - cross * step;
      sums.effect_information += weight * by_effect * by_effect - variance * cross * cross;
    }
    return sums;
  }

  static constexpr LocalKernels kTable{to_shocks, to_standardised, posterior_slopes, log_prior,
                                       score};
};

}  // namespace

const LocalKernels& plain_local_kernels(Precision precision) {
  return precision == Precision::kSingle ? PlainLocal<float>::kTable : PlainLocal<double>::kTable;
}

}  // namespace epiweave
