// The vector kernels. vector_kernels.cpp includes this file once for each instruction set, so it
// has no include guard.

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
struct Vector {
  using D = hn::CappedTag<Real, kRowMultiple>;
  using V = hn::Vec<D>;

  static HWY_INLINE std::size_t lanes() { return hn::Lanes(D()); }
  static HWY_INLINE V all(double x) { return hn::Set(D(), static_cast<Real>(x)); }
  static HWY_INLINE V at(ConstRow row, std::size_t t) {
    return hn::LoadU(D(), static_cast<const Real*>(row) + t);
  }
  static HWY_INLINE void put(Row row, std::size_t t, V value) {
    hn::StoreU(value, D(), static_cast<Real*>(row) + t);
  }
  static HWY_INLINE double total(V v) { return hn::GetLane(hn::SumOfLanes(D(), v)); }

  /// log(a / b) with one division. The difference of the bit patterns gives the power of two that
  /// brings b within a factor 1.5 of a; what is left is 2 atanh(s) with |s| <= 0.2. If kHasGap,
  /// `gap` is a - b known more exactly than a and b are.
  template <bool kHasGap>
  static HWY_INLINE V log_ratio(V a, V b, V gap) {
    using Bits = hwy::MakeSigned<Real>;
    const hn::RebindToSigned<D> di;
    constexpr Bits kOne = Bits{1} << (std::numeric_limits<Real>::digits - 1);
    const auto apart = hn::Sub(hn::BitCast(di, a), hn::BitCast(di, b));
    const auto power = hn::And(hn::Add(apart, hn::Set(di, kOne / 2)), hn::Set(di, -kOne));
    const V scaled = hn::BitCast(D(), hn::Add(hn::BitCast(di, b), power));
    V above = hn::Sub(a, scaled);
    if constexpr (kHasGap) above = hn::IfThenElse(hn::Eq(scaled, b), gap, above);
    const V s = hn::Div(above, hn::Add(a, scaled));
    const V s2 = hn::Mul(s, s);
    constexpr int kTerms = sizeof(Real) == 4 ? 5 : 11;
    V series = all(2.0 / (2 * kTerms - 1));
#pragma GCC unroll 16
    for (int k = kTerms - 2; k >= 0; --k) series = hn::MulAdd(series, s2, all(2.0 / (2 * k + 1)));
    return hn::MulAdd(hn::ConvertTo(D(), power), all(std::numbers::ln2 / kOne), hn::Mul(s, series));
  }

  /// The log-likelihood that a count of 0 loses as the mean goes from `reference` to `mu`.
  template <bool kNegbin>
  static HWY_INLINE V excess(V mu, V reference, V phi, V size) {
    const V gap = hn::Sub(mu, reference);
    if constexpr (!kNegbin) return gap;
    return hn::Mul(size, log_ratio<true>(hn::MulAdd(phi, mu, all(1)),
                                         hn::MulAdd(phi, reference, all(1)), hn::Mul(phi, gap)));
  }

  template <bool kNegbin>
  static HWY_INLINE V gain(V z, V mu, V reference, V phi, V lost) {
    if constexpr (!kNegbin) return hn::MulSub(z, log_ratio<false>(mu, reference, mu), lost);
    // One logarithm for all that the count multiplies: two would cancel at large counts.
    const V above = hn::Mul(mu, hn::MulAdd(phi, reference, all(1)));
    const V below = hn::Mul(reference, hn::MulAdd(phi, mu, all(1)));
    return hn::MulSub(z, log_ratio<true>(above, below, hn::Sub(mu, reference)), lost);
  }

  static HWY_INLINE V bracket(const UnitCells& c, std::size_t t, V neighbours) {
    return hn::MulAdd(all(c.imported), neighbours, hn::Mul(all(c.local), at(c.own, t)));
  }
  static HWY_INLINE V mean(const UnitCells& c, std::size_t t, V epidemic_time, V inside) {
    const V endemic = hn::Mul(all(c.endemic), at(c.endemic_time, t));
    return hn::Max(all(kLeastMean), hn::MulAdd(epidemic_time, inside, endemic));
  }
  static HWY_INLINE V variance(V mu, V phi) {
    return hn::Mul(mu, hn::MulAdd(phi, mu, all(1)));
  }

  // The kernels take their cells by value, so that stores cannot alias the scalars.

  template <bool kNegbin>
  static double fit(const UnitCells c, ConstRow added, ConstRow removed) {
    const V phi = all(c.overdispersion);
    const V size = all(kNegbin ? 1 / c.overdispersion : 0);
    V sum = all(0);
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V z = at(c.counts, t);
      const V reference = hn::Max(z, all(0.5));
      const V neighbours = hn::Sub(hn::Add(at(c.neighbours, t), at(added, t)), at(removed, t));
      const V mu = mean(c, t, at(c.epidemic_time, t), bracket(c, t, neighbours));
      const V lost = excess<kNegbin>(mu, reference, phi, size);
      sum = hn::MulAdd(gain<kNegbin>(z, mu, reference, phi, lost), at(c.valid, t), sum);
    }
    return total(sum);
  }

  template <bool kNegbin>
  static UnitSlopes slopes(const UnitCells c, Row endemic_time, Row epidemic_time, Row pull) {
    const V phi = all(c.overdispersion);
    const V size = all(kNegbin ? 1 / c.overdispersion : 0);
    V sum = all(0), endemic = all(0), local = all(0), imported = all(0), spread = all(0);
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V z = at(c.counts, t);
      const V reference = hn::Max(z, all(0.5));
      const V inside = bracket(c, t, at(c.neighbours, t));
      const V mu = mean(c, t, at(c.epidemic_time, t), inside);
      const V lost = excess<kNegbin>(mu, reference, phi, size);
      sum = hn::MulAdd(gain<kNegbin>(z, mu, reference, phi, lost), at(c.valid, t), sum);
      V score;
      if constexpr (kNegbin) {
        const V at_reference = hn::MulAdd(phi, reference, all(1));
        const V inverse = hn::Div(all(1), hn::Mul(variance(mu, phi), at_reference));
        score = hn::Mul(hn::Sub(z, mu), hn::Mul(inverse, at_reference));
        const V gap = hn::Mul(hn::Sub(mu, reference), hn::Mul(inverse, mu));
        spread = hn::MulAdd(hn::NegMulAdd(hn::MulAdd(phi, z, all(1)), gap, lost), at(c.valid, t),
                            spread);
      } else {
        score = hn::Div(hn::Sub(z, mu), mu);
      }
      const V by_bracket = hn::Mul(score, at(c.epidemic_time, t));
      endemic = hn::MulAdd(score, at(c.endemic_time, t), endemic);
      local = hn::MulAdd(by_bracket, at(c.own, t), local);
      imported = hn::MulAdd(by_bracket, at(c.neighbours, t), imported);
      put(endemic_time, t, hn::MulAdd(score, all(c.endemic), at(endemic_time, t)));
      put(epidemic_time, t, hn::MulAdd(score, inside, at(epidemic_time, t)));
      put(pull, t, by_bracket);
    }
    return {total(sum), total(endemic), total(local), total(imported), total(spread)};
  }

  template <bool kNegbin>
  static void gain_by_time(const UnitCells c, ConstRow proposed, Row out) {
    const V phi = all(c.overdispersion);
    const V size = all(kNegbin ? 1 / c.overdispersion : 0);
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V inside = bracket(c, t, at(c.neighbours, t));
      const V before = mean(c, t, at(c.epidemic_time, t), inside);
      const V after = mean(c, t, at(proposed, t), inside);
      const V lost = excess<kNegbin>(after, before, phi, size);
      put(out, t, hn::Add(at(out, t), gain<kNegbin>(at(c.counts, t), after, before, phi, lost)));
    }
  }

  static void shape_by_time(const UnitCells& cells, Row slope, Row information) {
    const UnitCells c = cells;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V inside = bracket(c, t, at(c.neighbours, t));
      const V mu = mean(c, t, at(c.epidemic_time, t), inside);
      const V weight = hn::Div(inside, variance(mu, all(c.overdispersion)));
      put(slope, t, hn::MulAdd(weight, hn::Sub(at(c.counts, t), mu), at(slope, t)));
      put(information, t, hn::MulAdd(weight, inside, at(information, t)));
    }
  }

  static void means(const UnitCells& cells, Row out) {
    const UnitCells c = cells;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      put(out, t, mean(c, t, at(c.epidemic_time, t), bracket(c, t, at(c.neighbours, t))));
    }
  }

  static void combine(std::span<const ConstRow> rows, const double* weights, std::size_t length,
                      Row out) {
    const std::size_t n = lanes();
    std::size_t t = 0;
    // Four sums at once hide the latency of the additions.
    for (; t + 4 * n <= length; t += 4 * n) {
      V a = all(0), b = all(0), c = all(0), d = all(0);
      for (std::size_t k = 0; k < rows.size(); ++k) {
        const V weight = all(weights[k]);
        a = hn::MulAdd(weight, at(rows[k], t), a);
        b = hn::MulAdd(weight, at(rows[k], t + n), b);
        c = hn::MulAdd(weight, at(rows[k], t + 2 * n), c);
        d = hn::MulAdd(weight, at(rows[k], t + 3 * n), d);
      }
      put(out, t, a);
      put(out, t + n, b);
      put(out, t + 2 * n, c);
      put(out, t + 3 * n, d);
    }
    for (; t < length; t += n) {
      V a = all(0);
      for (std::size_t k = 0; k < rows.size(); ++k) {
        a = hn::MulAdd(all(weights[k]), at(rows[k], t), a);
      }
      put(out, t, a);
    }
  }

  static double dot(ConstRow a, ConstRow b, std::size_t length) {
    const std::size_t n = lanes();
    V even = all(0), odd = all(0);
    std::size_t t = 0;
    for (; t + 2 * n <= length; t += 2 * n) {
      even = hn::MulAdd(at(a, t), at(b, t), even);
      odd = hn::MulAdd(at(a, t + n), at(b, t + n), odd);
    }
    if (t < length) even = hn::MulAdd(at(a, t), at(b, t), even);
    return total(hn::Add(even, odd));
  }

  static std::array<double, 3> moments(ConstRow a, ConstRow b, ConstRow c, ConstRow x,
                                       std::size_t length) {
    V with_a = all(0), with_b = all(0), square = all(0);
    for (std::size_t t = 0; t < length; t += lanes()) {
      const V value = at(x, t);
      with_a = hn::MulAdd(at(a, t), value, with_a);
      with_b = hn::MulAdd(at(b, t), value, with_b);
      square = hn::MulAdd(hn::Mul(at(c, t), value), value, square);
    }
    return {total(with_a), total(with_b), total(square)};
  }

  static double logistic(ConstRow x, ConstRow valid, std::size_t length, Row probability) {
    V sum = all(0);
    for (std::size_t t = 0; t < length; t += lanes()) {
      const V value = at(x, t);
      const V small = hn::Exp(D(), hn::Max(hn::Neg(hn::Abs(value)), all(-80)));
      const V whole = hn::Add(all(1), small);
      const V softplus = hn::Add(hn::Max(value, all(0)), log_ratio<true>(whole, all(1), small));
      sum = hn::MulAdd(softplus, at(valid, t), sum);
      put(probability, t, hn::Div(hn::IfThenElse(hn::Gt(value, all(0)), all(1), small), whole));
    }
    return total(sum);
  }

  static double any_fit(const UnitCells& c, ConstRow added, ConstRow removed) {
    return c.overdispersion > 0 ? fit<true>(c, added, removed) : fit<false>(c, added, removed);
  }
  static UnitSlopes any_slopes(const UnitCells& c, Row endemic, Row epidemic, Row pull) {
    return c.overdispersion > 0 ? slopes<true>(c, endemic, epidemic, pull)
                                : slopes<false>(c, endemic, epidemic, pull);
  }
  static void any_gain_by_time(const UnitCells& c, ConstRow proposed, Row out) {
    (c.overdispersion > 0 ? gain_by_time<true> : gain_by_time<false>)(c, proposed, out);
  }

  static constexpr Kernels kTable{any_fit, any_slopes, any_gain_by_time, shape_by_time, means,
                                  combine, dot,        moments,          logistic};
};

inline const Kernels* table(Precision precision) {
  return precision == Precision::kSingle ? &Vector<float>::kTable : &Vector<double>::kTable;
}

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
