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
  /// brings b within a factor 1.5 of a; what is left is 2 atanh(s) with |s| <= 0.2.
  struct Reduced {
    V power, s;
  };
  static constexpr auto kOne = hwy::MakeSigned<Real>{1} << (std::numeric_limits<Real>::digits - 1);

  /// If kHasGap, `gap` is a - b known more exactly than a and b are.
  template <bool kHasGap>
  static HWY_INLINE Reduced reduce(V a, V b, V gap) {
    const hn::RebindToSigned<D> di;
    const auto apart = hn::Sub(hn::BitCast(di, a), hn::BitCast(di, b));
    const auto power = hn::And(hn::Add(apart, hn::Set(di, kOne / 2)), hn::Set(di, -kOne));
    const V scaled = hn::BitCast(D(), hn::Add(hn::BitCast(di, b), power));
    V above = hn::Sub(a, scaled);
    if constexpr (kHasGap) above = hn::IfThenElse(hn::Eq(scaled, b), gap, above);
    return {hn::ConvertTo(D(), power), hn::Div(above, hn::Add(a, scaled))};
  }
  static HWY_INLINE V log_of(Reduced ratio) {
    const V s2 = hn::Mul(ratio.s, ratio.s);
    constexpr int kTerms = sizeof(Real) == 4 ? 5 : 11;
    V series = all(2.0 / (2 * kTerms - 1));
#pragma GCC unroll 16
    for (int k = kTerms - 2; k >= 0; --k) series = hn::MulAdd(series, s2, all(2.0 / (2 * k + 1)));
    return hn::MulAdd(ratio.s, series, hn::Mul(ratio.power, all(std::numbers::ln2 / kOne)));
  }

  /// One logarithm for all that a negative binomial count multiplies: two would cancel at large
  /// counts.
  static HWY_INLINE Reduced odds_ratio(V mu, V reference, V phi) {
    return reduce<true>(hn::Mul(mu, hn::MulAdd(phi, reference, all(1))),
                        hn::Mul(reference, hn::MulAdd(phi, mu, all(1))), hn::Sub(mu, reference));
  }
  /// Its logarithm over phi is the excess: what a count of 0 loses as the mean goes from
  /// `reference` to `mu`. For Poisson counts that is their difference.
  static HWY_INLINE Reduced zero_ratio(V mu, V reference, V phi) {
    return reduce<true>(hn::MulAdd(phi, mu, all(1)), hn::MulAdd(phi, reference, all(1)),
                        hn::Mul(phi, hn::Sub(mu, reference)));
  }

  /// A test of the bits leaves the floating-point units to the sums.
  static HWY_INLINE bool has_direct(const UnitCells& c) {
    return std::bit_cast<std::uint64_t>(c.direct) != 0;
  }
  static HWY_INLINE V susceptible(const UnitCells& c, std::size_t t, V x) {
    return c.susceptibility == nullptr ? x : hn::Mul(x, at(c.susceptibility, t));
  }
  static HWY_INLINE V bracket(const UnitCells& c, std::size_t t, V neighbours) {
    return susceptible(
        c, t, hn::MulAdd(all(c.imported), neighbours, hn::Mul(all(c.local), at(c.own, t))));
  }
  static HWY_INLINE V mean(const UnitCells& c, std::size_t t, V epidemic_time, V inside) {
    return mean(c, t, epidemic_time, inside, at(c.neighbours, t));
  }
  static HWY_INLINE V mean(const UnitCells& c, std::size_t t, V epidemic_time, V inside,
                           V neighbours) {
    V endemic = hn::Mul(all(c.endemic), at(c.endemic_time, t));
    if (has_direct(c))
      endemic = hn::MulAdd(hn::Mul(all(c.direct), at(c.valid, t)), neighbours, endemic);
    return hn::Max(all(kLeastMean), hn::MulAdd(epidemic_time, inside, endemic));
  }
  static HWY_INLINE V variance(V mu, V phi) {
    return hn::Mul(mu, hn::MulAdd(phi, mu, all(1)));
  }

  /// It is 0 in the padding, where a cell then adds nothing.
  static HWY_INLINE V reference_at(const UnitCells& c, std::size_t t) {
    return hn::Max(at(c.counts, t), hn::Mul(at(c.valid, t), all(0.5)));
  }

  /// A cell's operations form one long chain, and a core cannot look far enough ahead to overlap
  /// many. So vectors go through each stage in batches.
  static constexpr std::size_t kBatch = 4;

  /// Every excess has the same factor, so with kPooled a batch takes one logarithm, of a product.
  enum Family : std::uint8_t { kPoisson, kNegbin, kPooled, kVarying };
  static Family family(const UnitCells& c) {
    // Below this the product's rounding would count for too much; above its inverse it might
    // overflow.
    constexpr double kLeastPooled = 1.0 / 16;
    if (c.overdispersions != nullptr) return kVarying;
    if (c.overdispersion > kLeastPooled && c.overdispersion < 1 / kLeastPooled) return kPooled;
    return c.overdispersion > 0 ? kNegbin : kPoisson;
  }

  template <Family kFamily>
  static HWY_INLINE V phi_at(const UnitCells& c, std::size_t t) {
    if constexpr (kFamily == kVarying) return at(c.overdispersions, t);
    return all(c.overdispersion);
  }
  /// 1 / phi.
  template <Family kFamily>
  static HWY_INLINE V size_at(const UnitCells& c, std::size_t t) {
    if constexpr (kFamily == kVarying) return hn::Div(all(1), at(c.overdispersions, t));
    return all(kFamily == kPoisson ? 0 : 1 / c.overdispersion);
  }

  struct Sums {
    V fit, excess, endemic, local, imported, spread;
  };

  template <Family kFamily, std::size_t kCount>
  static HWY_INLINE void add_fits(const UnitCells& c, std::size_t start,
                                  const std::array<V, kCount>& mu, Sums& sums) {
    constexpr bool kEach = kFamily == kNegbin || kFamily == kVarying;
    std::array<Reduced, kCount> ratios{}, zeros{};
    V gained = all(0), lost = all(0), above = all(1), below = all(1);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const V reference = reference_at(c, start + k * lanes());
      if constexpr (kFamily == kPoisson) {
        ratios[k] = reduce<false>(mu[k], reference, mu[k]);
        lost = hn::Add(lost, hn::Sub(mu[k], reference));
      } else {
        const V phi = phi_at<kFamily>(c, start + k * lanes());
        ratios[k] = odds_ratio(mu[k], reference, phi);
        if constexpr (kEach) zeros[k] = zero_ratio(mu[k], reference, phi);
        above = hn::Mul(above, hn::MulAdd(phi, mu[k], all(1)));
        below = hn::Mul(below, hn::MulAdd(phi, reference, all(1)));
      }
    }
    if constexpr (kFamily == kPooled) {
      above = hn::Min(above, all(std::numeric_limits<Real>::max() / 8));
      zeros[0] = reduce<false>(above, below, above);
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      gained = hn::MulAdd(at(c.counts, start + k * lanes()), log_of(ratios[k]), gained);
      if constexpr (kEach)
        lost = hn::MulAdd(size_at<kFamily>(c, start + k * lanes()), log_of(zeros[k]), lost);
    }
    if constexpr (kFamily == kPooled) lost = hn::Mul(size_at<kFamily>(c, start), log_of(zeros[0]));
    sums.fit = hn::Add(sums.fit, hn::Sub(gained, lost));
    sums.excess = hn::Add(sums.excess, lost);
  }

  template <Family kFamily, std::size_t kCount>
  static HWY_INLINE void add_changed_fits(const UnitCells& c, std::size_t start, ConstRow added,
                                          ConstRow removed, Sums& sums) {
    std::array<V, kCount> mu{};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const std::size_t t = start + k * lanes();
      const V neighbours = hn::Sub(hn::Add(at(c.neighbours, t), at(added, t)), at(removed, t));
      mu[k] = mean(c, t, at(c.epidemic_time, t), bracket(c, t, neighbours), neighbours);
    }
    add_fits<kFamily>(c, start, mu, sums);
  }

  struct SlopeRows {
    Row endemic_time, epidemic_time, pull;
  };

  template <Family kFamily, std::size_t kCount>
  static HWY_INLINE void add_slopes(const UnitCells& c, std::size_t start, SlopeRows out,
                                    Sums& sums) {
    std::array<V, kCount> inside{}, mu{}, scores{};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const std::size_t t = start + k * lanes();
      inside[k] = bracket(c, t, at(c.neighbours, t));
      mu[k] = mean(c, t, at(c.epidemic_time, t), inside[k]);
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const V z = at(c.counts, start + k * lanes());
      if constexpr (kFamily == kPoisson) {
        scores[k] = hn::Div(hn::Sub(z, mu[k]), mu[k]);
      } else {
        const V reference = reference_at(c, start + k * lanes());
        const V phi = phi_at<kFamily>(c, start + k * lanes());
        const V at_reference = hn::MulAdd(phi, reference, all(1));
        const V inverse = hn::Div(all(1), hn::Mul(variance(mu[k], phi), at_reference));
        scores[k] = hn::Mul(hn::Sub(z, mu[k]), hn::Mul(inverse, at_reference));
        const V gap = hn::Mul(hn::Sub(mu[k], reference), hn::Mul(inverse, mu[k]));
        sums.spread = hn::MulAdd(hn::MulAdd(phi, z, all(1)), gap, sums.spread);
      }
    }
    add_fits<kFamily>(c, start, mu, sums);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const std::size_t t = start + k * lanes();
      const V score = scores[k],
              by_bracket = susceptible(c, t, hn::Mul(score, at(c.epidemic_time, t)));
      sums.endemic = hn::MulAdd(score, at(c.endemic_time, t), sums.endemic);
      sums.local = hn::MulAdd(by_bracket, at(c.own, t), sums.local);
      sums.imported = hn::MulAdd(by_bracket, at(c.neighbours, t), sums.imported);
      put(out.endemic_time, t, hn::MulAdd(score, all(c.endemic), at(out.endemic_time, t)));
      put(out.epidemic_time, t, hn::MulAdd(score, inside[k], at(out.epidemic_time, t)));
      put(out.pull, t, by_bracket);
    }
  }

  // The kernels take their cells by value, so that stores cannot alias the scalars.

  template <Family kFamily>
  static double fit(const UnitCells c, ConstRow added, ConstRow removed) {
    Sums sums{all(0), all(0), all(0), all(0), all(0), all(0)};
    std::size_t t = 0;
    for (; t + kBatch * lanes() <= c.length; t += kBatch * lanes())
      add_changed_fits<kFamily, kBatch>(c, t, added, removed, sums);
    for (; t < c.length; t += lanes()) add_changed_fits<kFamily, 1>(c, t, added, removed, sums);
    return total(sums.fit);
  }

  template <Family kFamily>
  static UnitSlopes slopes(const UnitCells c, SlopeRows out) {
    Sums sums{all(0), all(0), all(0), all(0), all(0), all(0)};
    std::size_t t = 0;
    for (; t + kBatch * lanes() <= c.length; t += kBatch * lanes())
      add_slopes<kFamily, kBatch>(c, t, out, sums);
    for (; t < c.length; t += lanes()) add_slopes<kFamily, 1>(c, t, out, sums);
    return {total(sums.fit), total(sums.endemic), total(sums.local), total(sums.imported),
            kFamily == kPoisson ? 0 : total(hn::Sub(sums.excess, sums.spread))};
  }

  template <Family kFamily>
  static void gain_by_time(const UnitCells c, ConstRow proposed, Row out) {
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V phi = phi_at<kFamily>(c, t), size = size_at<kFamily>(c, t);
      const V inside = bracket(c, t, at(c.neighbours, t));
      const V before = mean(c, t, at(c.epidemic_time, t), inside);
      const V after = mean(c, t, at(proposed, t), inside);
      const V lost = kFamily == kPoisson ? hn::Sub(after, before)
                                         : hn::Mul(size, log_of(zero_ratio(after, before, phi)));
      const Reduced ratio = kFamily == kPoisson ? reduce<false>(after, before, after)
                                                : odds_ratio(after, before, phi);
      put(out, t, hn::Add(at(out, t), hn::MulSub(at(c.counts, t), log_of(ratio), lost)));
    }
  }

  static void shape_by_time(const UnitCells& cells, Row slope, Row information) {
    const UnitCells c = cells;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V inside = bracket(c, t, at(c.neighbours, t));
      const V mu = mean(c, t, at(c.epidemic_time, t), inside);
      const V phi = c.overdispersions == nullptr ? all(c.overdispersion) : at(c.overdispersions, t);
      const V weight = hn::Div(inside, variance(mu, phi));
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
      const V softplus =
          hn::Add(hn::Max(value, all(0)), log_of(reduce<true>(whole, all(1), small)));
      sum = hn::MulAdd(softplus, at(valid, t), sum);
      put(probability, t, hn::Div(hn::IfThenElse(hn::Gt(value, all(0)), all(1), small), whole));
    }
    return total(sum);
  }

  static void exponentiate(std::span<Real> values) {
    // Highway's does not overflow as it should, so std::exp takes all from such a value on.
    constexpr double kLargest = std::numeric_limits<Real>::max_exponent * 0.68;
    std::size_t t = 0;
    for (; t + lanes() <= values.size(); t += lanes()) {
      const V x = at(values.data(), t);
      if (!hn::AllTrue(D(), hn::Lt(hn::Abs(x), all(kLargest)))) break;
      put(values.data(), t, hn::Exp(D(), x));
    }
    for (Real& x : values.subspan(t)) x = std::exp(x);
  }

  static double any_fit(const UnitCells& c, ConstRow added, ConstRow removed) {
    static constexpr std::array kByFamily{fit<kPoisson>, fit<kNegbin>, fit<kPooled>, fit<kVarying>};
    return kByFamily[family(c)](c, added, removed);
  }
  static UnitSlopes any_slopes(const UnitCells& c, Row endemic, Row epidemic, Row pull) {
    static constexpr std::array kByFamily{slopes<kPoisson>, slopes<kNegbin>, slopes<kPooled>,
                                          slopes<kVarying>};
    return kByFamily[family(c)](c, {endemic, epidemic, pull});
  }
  static void any_gain_by_time(const UnitCells& c, ConstRow proposed, Row out) {
    static constexpr std::array kByFamily{gain_by_time<kPoisson>, gain_by_time<kNegbin>,
                                          gain_by_time<kNegbin>, gain_by_time<kVarying>};
    kByFamily[family(c)](c, proposed, out);
  }
};

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
