// The kernels as their definitions read: one cell at a time, in double precision.

#include <algorithm>
#include <cmath>

#include "base/special.hpp"
#include "kernels/kernels.hpp"

namespace epiweave {
namespace {

template <class Real>
struct Plain {
  static double at(ConstRow row, std::size_t t) { return static_cast<const Real*>(row)[t]; }
  static void put(Row row, std::size_t t, double value) {
    static_cast<Real*>(row)[t] = static_cast<Real>(value);
  }
  static void add(Row row, std::size_t t, double value) { put(row, t, at(row, t) + value); }

  static double susceptibility(const UnitCells& c, std::size_t t) {
    return c.susceptibility == nullptr ? 1 : at(c.susceptibility, t);
  }
  static double phi_at(const UnitCells& c, std::size_t t) {
    return c.overdispersions == nullptr ? c.overdispersion : at(c.overdispersions, t);
  }
  static double bracket(const UnitCells& c, std::size_t t, double change = 0) {
    return susceptibility(c, t) *
           (c.local * at(c.own, t) + c.imported * (at(c.neighbours, t) + change));
  }
  static double mean(const UnitCells& c, std::size_t t, double epidemic, double change = 0) {
    const double direct = c.direct * at(c.valid, t) * (at(c.neighbours, t) + change);
    return std::max(c.endemic * at(c.endemic_time, t) + epidemic + direct, kLeastMean);
  }
  static double mean(const UnitCells& c, std::size_t t) {
    return mean(c, t, at(c.epidemic_time, t) * bracket(c, t));
  }
  static double variance(const UnitCells& c, std::size_t t, double mu) {
    return mu * (1 + phi_at(c, t) * mu);
  }
  /// A fit's derivative by the logarithm of its overdispersion.
  static double dispersion_slope(const UnitCells& c, std::size_t t) {
    const double z = at(c.counts, t), reference = std::max(z, 0.5), mu = mean(c, t),
                 phi = phi_at(c, t);
    if (phi == 0) return 0;
    const double gap = (mu - reference) / (1 + phi * reference);
    return at(c.valid, t) * (std::log1p(phi * gap) / phi - (1 + phi * z) * gap / (1 + phi * mu));
  }

  static double fit(const UnitCells& c, ConstRow added, ConstRow removed) {
    double sum = 0;
    for (std::size_t t = 0; t < c.length; ++t) {
      const double z = at(c.counts, t);
      const double change = at(added, t) - at(removed, t);
      const double epidemic = at(c.epidemic_time, t) * bracket(c, t, change);
      sum += at(c.valid, t) *
             cell_gain(z, mean(c, t, epidemic, change), std::max(z, 0.5), phi_at(c, t));
    }
    return sum;
  }

  static UnitSlopes slopes(const UnitCells& c, Row endemic_time, Row epidemic_time, Row pull) {
    UnitSlopes sums;
    for (std::size_t t = 0; t < c.length; ++t) {
      const double z = at(c.counts, t);
      const double reference = std::max(z, 0.5);
      const double mu = mean(c, t);
      const double score = (z - mu) / variance(c, t, mu);
      const double by_bracket = score * at(c.epidemic_time, t) * susceptibility(c, t);
      sums.fit += at(c.valid, t) * cell_gain(z, mu, reference, phi_at(c, t));
      sums.endemic += score * at(c.endemic_time, t);
      sums.local += by_bracket * at(c.own, t);
      sums.imported += by_bracket * at(c.neighbours, t);
      sums.log_overdispersion += dispersion_slope(c, t);
      add(endemic_time, t, score * c.endemic);
      add(epidemic_time, t, score * bracket(c, t));
      put(pull, t, by_bracket);
    }
    return sums;
  }

  static void gain_by_time(const UnitCells& c, ConstRow proposed, Row gain) {
    for (std::size_t t = 0; t < c.length; ++t) {
      const double mu = mean(c, t, at(proposed, t) * bracket(c, t));
      add(gain, t, cell_gain(at(c.counts, t), mu, mean(c, t), phi_at(c, t)));
    }
  }

  static void shape_by_time(const UnitCells& c, Row slope, Row information) {
    for (std::size_t t = 0; t < c.length; ++t) {
      const double mu = mean(c, t);
      const double weight = bracket(c, t) / variance(c, t, mu);
      add(slope, t, weight * (at(c.counts, t) - mu));
      add(information, t, weight * bracket(c, t));
    }
  }

  static void means(const UnitCells& c, Row out) {
    for (std::size_t t = 0; t < c.length; ++t) put(out, t, mean(c, t));
  }

  static void combine(std::span<const ConstRow> rows, const double* weights, std::size_t length,
                      Row out) {
    for (std::size_t t = 0; t < length; ++t) {
      double sum = 0;
      for (std::size_t k = 0; k < rows.size(); ++k) sum += weights[k] * at(rows[k], t);
      put(out, t, sum);
    }
  }

  static double dot(ConstRow a, ConstRow b, std::size_t length) {
    double sum = 0;
    for (std::size_t t = 0; t < length; ++t) sum += at(a, t) * at(b, t);
    return sum;
  }

  static std::array<double, 3> moments(ConstRow a, ConstRow b, ConstRow c, ConstRow x,
                                       std::size_t length) {
    double square = 0;
    for (std::size_t t = 0; t < length; ++t) square += at(c, t) * at(x, t) * at(x, t);
    return {dot(a, x, length), dot(b, x, length), square};
  }

  static double logistic_row(ConstRow x, ConstRow valid, std::size_t length, Row probability) {
    double sum = 0;
    for (std::size_t t = 0; t < length; ++t) {
      sum += at(valid, t) * softplus(at(x, t));
      put(probability, t, logistic(at(x, t)));
    }
    return sum;
  }

  static double disperse(ConstRow counts, ConstRow valid, ConstRow logarithms, std::size_t length,
                         Row overdispersions, Row constant_slopes) {
    double sum = 0;
    for (std::size_t t = 0; t < length; ++t) {
      const double phi =
          std::exp(std::clamp(at(logarithms, t), -kLargestLogDispersion, kLargestLogDispersion));
      const CellConstant constant = cell_constant(at(counts, t), phi);
      sum += at(valid, t) * (constant.value - cell_constant(at(counts, t), 0).value);
      put(overdispersions, t, phi);
      put(constant_slopes, t, at(valid, t) * constant.log_overdispersion);
    }
    return sum;
  }

  static void dispersion_slopes(const UnitCells& c, ConstRow constant_slopes, Row out) {
    for (std::size_t t = 0; t < c.length; ++t)
      put(out, t, at(constant_slopes, t) + dispersion_slope(c, t));
  }

  static void exponentiate(std::span<double> values) {
    for (double& x : values) x = std::exp(x);
  }

  static constexpr Kernels kTable{
      fit,     slopes,       gain_by_time, shape_by_time,     means,       combine, dot,
      moments, logistic_row, disperse,     dispersion_slopes, exponentiate};
};

}  // namespace

const Kernels& plain_kernels(Precision precision) {
  return precision == Precision::kSingle ? Plain<float>::kTable : Plain<double>::kTable;
}

}  // namespace epiweave
