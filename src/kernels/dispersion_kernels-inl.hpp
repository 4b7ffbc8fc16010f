// The vector kernels of an overdispersion that varies from count to count. vector_kernels.cpp
// includes this file once for each instruction set, after vector_kernels-inl.hpp, so it has no
// include guard.

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

template <class Real>
struct VectorDispersion : Vector<Real> {
  using Base = Vector<Real>;
  using D = typename Base::D;
  using V = typename Base::V;
  using Base::all, Base::at, Base::lanes, Base::put;

  /// log(x!) less Stirling's formula for it, and the derivative of that.
  struct StirlingError {
    V value, slope;
  };
  /// The series holds at y = x + kShift, and x! = y! / (y (y - 1) ... (x + 1)) leads back.
  static HWY_INLINE StirlingError stirling_error(V x) {
    constexpr int kShift = sizeof(Real) == 4 ? 4 : 12, kTerms = sizeof(Real) == 4 ? 3 : 5;
    constexpr std::array kSeries{1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188};
    const V y = hn::Add(x, all(kShift)), r = hn::Div(all(1), y), r2 = hn::Mul(r, r);
    V series = all(0), series_slope = all(0);
#pragma GCC unroll 5
    for (int k = kTerms - 1; k >= 0; --k) {
      series = hn::MulAdd(series, r2, all(kSeries[k]));
      series_slope = hn::MulAdd(series_slope, r2, all(-(2 * k + 1) * kSeries[k]));
    }
    // The product of (y - j) / y, and its derivative over r^2.
    V product = all(1), product_slope = all(0);
#pragma GCC unroll 12
    for (int j = 1; j < kShift; ++j) {
      const V factor = hn::NegMulAdd(all(j), r, all(1));
      product_slope = hn::MulAdd(product_slope, factor, hn::Mul(all(j), product));
      product = hn::Mul(product, factor);
    }
    const V log_ratio = Base::log_of(Base::template reduce<true>(y, x, all(kShift))),
            half = hn::Add(x, all(0.5));
    const V back = hn::Sub(hn::MulSub(half, log_ratio, all(kShift)),
                           Base::log_of(Base::template reduce<false>(product, all(1), product)));
    const V back_slope = hn::NegMulAdd(hn::Mul(all(kShift), r), hn::Div(half, x), log_ratio);
    return {hn::MulAdd(series, r, back),
            hn::MulAdd(hn::Sub(series_slope, hn::Div(product_slope, product)), r2, back_slope)};
  }

  /// At its own mean, a count z > 0 has the Poisson's log probability plus
  /// error(z + size) - error(size) - log(1 + phi z) / 2, in which nothing large cancels. A count of
  /// 0, at the mean 1/2, has the Poisson's plus 1/2 - size log(1 + phi / 2).
  static double disperse(ConstRow counts, ConstRow valid, ConstRow logarithms, std::size_t length,
                         Row overdispersions, Row constant_slopes) {
    V sum = all(0);
    for (std::size_t t = 0; t < length; t += lanes()) {
      const V phi = hn::Exp(D(), hn::Clamp(at(logarithms, t), all(-kLargestLogDispersion),
                                           all(kLargestLogDispersion)));
      const V z = at(counts, t), size = hn::Div(all(1), phi), reference = hn::Max(z, all(0.5));
      const V more = hn::Mul(phi, reference), whole = hn::Add(all(1), more);
      const V widening = Base::log_of(Base::template reduce<true>(whole, all(1), more)),
              share = hn::Div(more, whole);
      V value = hn::NegMulAdd(size, widening, all(0.5));
      V slope = hn::Mul(size, hn::Sub(widening, share));
      if (const auto some = hn::Gt(z, all(0)); !hn::AllFalse(D(), some)) {
        const StirlingError both = stirling_error(hn::Add(z, size)), alone = stirling_error(size);
        value = hn::IfThenElse(
            some, hn::NegMulAdd(all(0.5), widening, hn::Sub(both.value, alone.value)), value);
        slope = hn::IfThenElse(
            some, hn::MulSub(size, hn::Sub(alone.slope, both.slope), hn::Mul(all(0.5), share)),
            slope);
      }
      sum = hn::MulAdd(value, at(valid, t), sum);
      put(overdispersions, t, phi);
      put(constant_slopes, t, hn::Mul(slope, at(valid, t)));
    }
    return Base::total(sum);
  }

  static void dispersion_slopes(const UnitCells& cells, ConstRow constant_slopes, Row out) {
    const UnitCells c = cells;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V mu =
          Base::mean(c, t, at(c.epidemic_time, t), Base::bracket(c, t, at(c.neighbours, t)));
      const V phi = at(c.overdispersions, t), reference = Base::reference_at(c, t);
      const V excess = hn::Div(Base::log_of(Base::zero_ratio(mu, reference, phi)), phi);
      const V gap = hn::Div(hn::Sub(mu, reference), hn::Mul(hn::MulAdd(phi, reference, all(1)),
                                                            hn::MulAdd(phi, mu, all(1))));
      const V slope = hn::NegMulAdd(hn::MulAdd(phi, at(c.counts, t), all(1)), gap, excess);
      put(out, t, hn::MulAdd(slope, at(c.valid, t), at(constant_slopes, t)));
    }
  }
};

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
