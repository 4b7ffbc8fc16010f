// The kernels of local shocks as their definitions read: one element at a time, in double
// precision.

#include <algorithm>
#include <cmath>
#include <vector>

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

  static void score(const LocalCells& c, Row slope, Row information) {
    for (std::size_t t = 0; t < c.length; ++t) {
      const double by_shock = c.loading * at(c.scales, t) * at(c.rising, t),
                   count = at(c.counts, t);
      const double mu = std::max(c.endemic * at(c.background, t) + at(c.epidemic, t), kLeastMean);
      const double fisher = c.power / (mu * (1 + c.overdispersion * mu));
      const double told = fisher * by_shock * by_shock * (mu + std::max(count, mu)) / (2 * mu);
      put(slope, t, fisher * (count - mu) * by_shock + told * at(c.start, t));
      put(information, t, told);
    }
  }

  static LocalScales scales(double precision, ConstRow information, std::size_t length, Row scale,
                            Row root) {
    LocalScales sums;
    for (std::size_t t = 0; t < length; ++t) {
      const double whole = precision + at(information, t);
      put(scale, t, 1 / std::sqrt(whole));
      put(root, t, std::sqrt(whole));
      sums.sum += 1 / std::sqrt(whole);
      sums.log_sum -= std::log(whole / precision) / 2;
    }
    return sums;
  }

  static void smooth(const SeenSeries& c, Grid& /*scratch*/, Row mode) {
    struct Equation {
      double pull = 0, own = 0, back = 0, on = 0;  ///< The last two are links, as `step` is.
    };
    std::vector<Equation> rows(c.length);
    for (std::size_t t = 0; t < c.length; ++t) {
      rows[t] = {0, c.level(), t > 0 ? c.prior.step : 0, t + 1 < c.length ? c.prior.step : 0};
      if (t >= c.seen) continue;
      const double kept = 1 / (1 + c.noise * at(c.information, t));
      rows[t].pull = kept * at(c.slope, t);
      rows[t].own += kept * at(c.information, t);
    }
    for (std::size_t gap = 1; gap < c.reach(); gap *= 2) {
      const std::vector<Equation> before = rows;
      for (std::size_t t = 0; t < c.length; ++t) {
        const auto eliminate = [&](const Equation& other, double Equation::*link) {
          const double factor = before[t].*link / (other.own + other.back + other.on);
          rows[t].pull += factor * other.pull;
          rows[t].own += factor * other.own;
          rows[t].*link = factor * other.*link;
        };
        if (t >= gap) eliminate(before[t - gap], &Equation::back);
        if (t + gap < c.length) eliminate(before[t + gap], &Equation::on);
      }
    }
    for (std::size_t t = 0; t < c.length; ++t) put(mode, t, rows[t].pull / rows[t].own);
  }

  static constexpr LocalKernels kTable{
      to_shocks, to_standardised, posterior_slopes, log_prior, score, smooth, scales};
};

}  // namespace

const LocalKernels& plain_local_kernels(Precision precision) {
  return precision == Precision::kSingle ? PlainLocal<float>::kTable : PlainLocal<double>::kTable;
}

}  // namespace epiweave
