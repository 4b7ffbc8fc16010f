// The vector kernels of local shocks. vector_kernels.cpp includes this file once for each
// instruction set, after vector_kernels-inl.hpp, so it has no include guard.

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

template <class Real>
struct VectorLocal : Vector<Real> {
  using Base = Vector<Real>;
  using D = typename Base::D;
  using V = typename Base::V;
  using Base::all, Base::at, Base::lanes, Base::put, Base::total;

  static void repeat_ends(Row series, std::size_t length) {
    auto* values = static_cast<Real*>(series);
    values[-1] = values[0];
    values[length] = values[length - 1];
  }

  /// A shock's precision over the prior's diagonal, less 1.
  static HWY_INLINE V signal(const LocalRow& row, std::size_t t) {
    return hn::Mul(all(row.weight / row.prior.diagonal()), at(row.information, t));
  }
  static HWY_INLINE V root(const LocalRow& row, std::size_t t) {
    return hn::Sqrt(hn::MulAdd(all(row.weight), at(row.information, t), all(row.prior.diagonal())));
  }

  // The kernels copy their row, so that stores cannot alias its scalars.

  static void to_shocks(const LocalRow& given, ConstRow standardised, Row shocks) {
    const LocalRow row = given;
    for (std::size_t t = 0; t < row.length; t += lanes())
      put(shocks, t, hn::Div(at(standardised, t), root(row, t)));
    repeat_ends(shocks, row.length);
  }
  static void to_standardised(const LocalRow& given, ConstRow shocks, Row standardised) {
    const LocalRow row = given;
    for (std::size_t t = 0; t < row.length; t += lanes())
      put(standardised, t, hn::Mul(at(shocks, t), root(row, t)));
  }

  static LocalSlopes posterior_slopes(const LocalRow& given, ConstRow shocks, Row slopes) {
    const LocalRow row = given;
    const Real* before = static_cast<const Real*>(shocks) - 1;
    const V one = all(1), unit = all(1 / std::sqrt(row.prior.diagonal()));
    V energy = all(0), logs = all(0), by_prior = all(0), by_information = all(0);
    for (std::size_t t = 0; t < row.length; t += lanes()) {
      const V x = at(shocks, t), told = signal(row, t), spread = hn::Add(one, told);
      const V bend = hn::Add(hn::Sub(x, at(before, t)), hn::Sub(x, at(before, t + 2)));
      const V restoring = hn::MulAdd(all(row.prior.step), bend, hn::Mul(all(row.prior.level), x));
      const V pull = hn::Sub(at(slopes, t), restoring), shrink = hn::Div(one, spread);
      const V work = hn::Mul(hn::MulAdd(pull, x, one), shrink);
      energy = hn::Add(energy, hn::MulSub(x, restoring, one));
      if (row.with_log_prior)
        logs = hn::Add(logs, Base::log_of(Base::template reduce<true>(spread, one, told)));
      by_prior = hn::Add(by_prior, work);
      by_information = hn::MulAdd(work, told, by_information);
      put(slopes, t, hn::Mul(hn::Mul(pull, unit), hn::Sqrt(shrink)));
    }
    return {-(total(energy) + total(logs)) / 2, -(total(energy) + total(by_prior)) / 2,
            -total(by_information) / 2};
  }

  static double log_prior(Autoregression prior, std::size_t length, Row shocks) {
    repeat_ends(shocks, length);
    V squares = all(0), steps = all(0);
    for (std::size_t t = 0; t < length; t += lanes()) {
      const V x = at(shocks, t), step = hn::Sub(at(shocks, t + 1), x);
      squares = hn::MulAdd(x, x, squares);
      steps = hn::MulAdd(step, step, steps);
    }
    return -(prior.level * total(squares) + prior.step * total(steps)) / 2;
  }

  static void score(const LocalCells& given, Row slopes, Row information) {
    const LocalCells c = given;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V mu = hn::Max(hn::MulAdd(all(c.endemic), at(c.background, t), at(c.epidemic, t)),
                           all(kLeastMean));
      const V spread = hn::MulAdd(all(c.overdispersion), mu, all(1));
      const V inverse = hn::Div(all(1), hn::Mul(mu, spread));
      const V by_shock = hn::Mul(hn::Mul(hn::Mul(all(c.loading), at(c.scales, t)), at(c.rising, t)),
                                 hn::Mul(inverse, spread));
      const V damped = hn::Mul(hn::Mul(inverse, mu), hn::Mul(all(c.power), by_shock));
      const V residual = hn::Sub(at(c.counts, t), mu);
      const V told =
          hn::Mul(hn::Mul(damped, by_shock), hn::MulAdd(all(0.5), hn::Max(residual, all(0)), mu));
      put(slopes, t, hn::MulAdd(told, at(c.start, t), hn::Mul(damped, residual)));
      put(information, t, told);
    }
  }

  static LocalScales scales(double precision, ConstRow information, std::size_t length, Row scales,
                            Row roots) {
    V sum = all(0), logs = all(0);
    for (std::size_t t = 0; t < length; t += lanes()) {
      const V whole = hn::Add(all(precision), at(information, t));
      const V root = hn::Sqrt(whole), scale = hn::Div(all(1), root);
      sum = hn::Add(sum, scale);
      logs =
          hn::Add(logs, Base::log_of(Base::template reduce<false>(whole, all(precision), whole)));
      put(scales, t, scale);
      put(roots, t, root);
    }
    return {total(sum), -total(logs) / 2};
  }

  static void smooth(const SeenSeries& given, Grid& scratch, Row mode) {
    const SeenSeries c = given;
    // Row t is own[t] x[t] + link[t] (x[t] - x[t - gap]) + link[t + gap] (x[t] - x[t + gap]) =
    // pull[t]. Each has a copy that is divided by the row's diagonal.
    const auto row = [&](std::size_t k) {
      scratch.clear(k, 0, kRowMultiple);
      scratch.clear(k, kRowMultiple + c.length, kRowMultiple);
      return static_cast<Real*>(scratch.row(k, kRowMultiple));
    };
    Real *pull = row(0), *own = row(1), *link = row(2), *pulls = row(3), *owns = row(4),
         *links = row(5);
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V told = t < c.seen ? at(c.information, t) : all(0);
      const V kept = hn::Div(all(1), hn::MulAdd(all(c.noise), told, all(1)));
      put(pull, t, t < c.seen ? hn::Mul(kept, at(c.slope, t)) : all(0));
      put(own, t, hn::MulAdd(kept, told, all(c.level())));
      put(link, t, all(c.prior.step));
    }
    link[0] = 0;
    for (std::size_t gap = 1, reach = c.reach(); gap < reach; gap *= 2) {
      for (std::size_t t = 0; t < c.length; t += lanes()) {
        const V inverse =
            hn::Div(all(1), hn::Add(at(own, t), hn::Add(at(link, t), at(link, t + gap))));
        put(pulls, t, hn::Mul(at(pull, t), inverse));
        put(owns, t, hn::Mul(at(own, t), inverse));
        put(links, t, hn::Mul(at(link, t), inverse));
      }
      for (std::size_t t = 0; t < c.length; t += lanes()) {
        const V back = at(link, t), on = at(link, t + gap);
        const auto gather = [&](Real* sum, const Real* divided) {
          put(sum, t,
              hn::MulAdd(back, at(divided - gap, t),
                         hn::MulAdd(on, at(divided, t + gap), at(sum, t))));
        };
        gather(pull, pulls);
        gather(own, owns);
        put(link, t, hn::Mul(back, at(links - gap, t)));
      }
    }
    for (std::size_t t = 0; t < c.length; t += lanes())
      put(mode, t, hn::Div(at(pull, t), at(own, t)));
  }

  static constexpr LocalKernels kTable{
      to_shocks, to_standardised, posterior_slopes, log_prior, score, smooth, scales};
};

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
