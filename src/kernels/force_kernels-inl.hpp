// The vector kernel of force_kernels.hpp. vector_kernels.cpp includes this file once for each
// instruction set, after field_kernels-inl.hpp, so it has no include guard.

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

template <class Real>
struct VectorForces : Vector<Real> {
  using Base = Vector<Real>;
  using V = typename Base::V;
  using Base::all, Base::at, Base::kBatch, Base::lanes, Base::put, Base::total;

  struct Sums {
    V level, risen, local, direct, stretch, covariate, logs, spread;
  };

  /// The scores of a batch: the derivatives by its means.
  template <bool kNegbin, std::size_t kCount>
  static HWY_INLINE std::array<V, kCount> scores_of(const UnitCells& c, std::size_t start,
                                                    const std::array<V, kCount>& mu, Sums& sums) {
    const V one = all(1), phi = all(c.overdispersion);
    std::array<V, kCount> scores{};
    // The products of 1 + phi times the means, and the references, less 1 so that a small phi
    // keeps its digits.
    V above = all(0), below = all(0);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const V z = at(c.counts, start + k * lanes());
      if constexpr (kNegbin) {
        const V reference = Base::reference_at(c, start + k * lanes());
        const V more = hn::Mul(phi, mu[k]), usual = hn::Mul(phi, reference);
        const V spread = hn::Add(one, more), at_reference = hn::Add(one, usual);
        const V inverse = hn::Div(one, hn::Mul(hn::Mul(mu[k], spread), at_reference));
        scores[k] = hn::Mul(hn::Sub(z, mu[k]), hn::Mul(inverse, at_reference));
        const V gap = hn::Mul(hn::Sub(mu[k], reference), hn::Mul(inverse, mu[k]));
        sums.spread = hn::MulAdd(hn::MulAdd(phi, z, one), gap, sums.spread);
        above = k == 0 ? more : hn::MulAdd(above, spread, more);
        below = k == 0 ? usual : hn::MulAdd(below, at_reference, usual);
      } else {
        scores[k] = hn::Div(hn::Sub(z, mu[k]), mu[k]);
      }
    }
    if constexpr (kNegbin) {
      const V most = all(std::numeric_limits<Real>::max() / 8);
      above = hn::Min(above, most);
      below = hn::Min(below, most);
      sums.logs =
          hn::Add(sums.logs, Base::log_of(Base::template reduce<true>(
                                 hn::Add(one, above), hn::Add(one, below), hn::Sub(above, below))));
    }
    return scores;
  }

  template <bool kNegbin, std::size_t kCount>
  static HWY_INLINE void add_batch(const ShockedUnit& unit, std::size_t start, ForceRows out,
                                   Sums& sums) {
    const UnitCells& c = unit.cells;
    const ShockCells& s = unit.shocks;
    std::array<V, kCount> beyond{}, risen{}, endemic{}, mu{};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const std::size_t t = start + k * lanes();
      beyond[k] = hn::Mul(hn::Sub(at(s.x, t), at(s.national, t)), at(s.scales, t));
      risen[k] = hn::Mul(at(s.level, t),
                         VectorField<Real>::held_exp(hn::Mul(beyond[k], all(unit.stretch))));
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const std::size_t t = start + k * lanes();
      endemic[k] = hn::MulAdd(all(c.endemic * (1 - unit.steady)), risen[k],
                              hn::Mul(all(c.endemic * unit.steady), at(s.level, t)));
      const V spread =
          hn::MulAdd(hn::Mul(all(c.local), at(c.own, t)), at(c.epidemic_time, t),
                     hn::Mul(all(c.direct), hn::Mul(at(c.neighbours, t), at(c.valid, t))));
      mu[k] = hn::Max(all(kLeastMean), hn::Add(endemic[k], spread));
    }
    const std::array<V, kCount> scores = scores_of<kNegbin>(c, start, mu, sums);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const std::size_t t = start + k * lanes();
      const V by_own = hn::Mul(scores[k], at(c.own, t)), pull = hn::Mul(scores[k], risen[k]);
      const V by_stretch = hn::Mul(pull, beyond[k]);
      sums.level = hn::MulAdd(scores[k], at(s.level, t), sums.level);
      sums.risen = hn::Add(sums.risen, pull);
      sums.local = hn::MulAdd(by_own, at(c.epidemic_time, t), sums.local);
      sums.direct =
          hn::MulAdd(scores[k], hn::Mul(at(c.neighbours, t), at(c.valid, t)), sums.direct);
      sums.stretch = hn::Add(sums.stretch, by_stretch);
      sums.covariate = hn::MulAdd(by_stretch, at(s.covariate, t), sums.covariate);
      put(out.log_endemic_time, t, hn::MulAdd(scores[k], endemic[k], at(out.log_endemic_time, t)));
      put(out.epidemic_time, t, hn::MulAdd(by_own, all(c.local), at(out.epidemic_time, t)));
      put(out.shocks, t, hn::Mul(hn::Mul(all(s.factor * c.endemic), pull), at(s.scales, t)));
    }
  }

  /// It takes the unit by value, so that stores cannot alias the scalars.
  template <bool kNegbin>
  static UnitForces forces(const ShockedUnit unit, ForceRows out) {
    const UnitCells& c = unit.cells;
    Sums sums{all(0), all(0), all(0), all(0), all(0), all(0), all(0), all(0)};
    std::size_t t = 0;
    for (; t + kBatch * lanes() <= c.length; t += kBatch * lanes())
      add_batch<kNegbin, kBatch>(unit, t, out, sums);
    for (; t < c.length; t += lanes()) add_batch<kNegbin, 1>(unit, t, out, sums);
    const double level = total(sums.level), risen = total(sums.risen);
    return {
        {.endemic = std::lerp(risen, level, unit.steady),
         .local = total(sums.local),
         .imported = total(sums.direct),
         .log_overdispersion =
             kNegbin ? total(hn::MulSub(all(1 / c.overdispersion), sums.logs, sums.spread)) : 0},
        {c.endemic * total(sums.stretch), c.endemic * total(sums.covariate),
         c.endemic * (level - risen)}};
  }

  static UnitForces any_forces(const ShockedUnit& unit, ForceRows out) {
    return unit.cells.overdispersion > 0 ? forces<true>(unit, out) : forces<false>(unit, out);
  }
};

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
