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

  static LocalScoring score(const LocalCells& given, const ScoringRows& rows) {
    const LocalCells c = given;
    const ScoringRows out = rows;
    const V one = all(1), zero = all(0), precision = all(c.precision);
    V steps = zero, responses = zero, variances = zero, slopes = zero, information = zero;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V background = hn::Mul(all(c.endemic), at(c.background, t));
      const V mu = hn::Max(hn::Add(background, at(c.epidemic, t)), all(kLeastMean));
      const V spread = hn::MulAdd(all(c.overdispersion), mu, one);
      const V inverse = hn::Div(one, hn::Mul(mu, spread)), per_mean = hn::Mul(inverse, spread);
      const V by_effect = hn::Mul(background, per_mean);
      const V by_shock = hn::Mul(hn::Mul(all(c.loading), at(c.rising, t)), per_mean);
      const V damping = hn::Mul(hn::Mul(inverse, mu), all(c.power));
      const V residual = hn::Sub(at(c.counts, t), mu), slope = hn::Mul(damping, residual);
      const V weight = hn::Mul(damping, hn::MulAdd(all(0.5), hn::Max(residual, zero), mu));
      const V whole = hn::MulAdd(hn::Mul(weight, by_shock), by_shock, precision);
      const V variance = hn::Div(one, whole), gain = hn::Mul(variance, by_shock);
      const V step = hn::Mul(gain, slope), cross = hn::Mul(weight, by_effect);
      const V response = hn::Mul(gain, cross), kept = hn::Mul(variance, by_effect);
      steps = hn::Add(steps, step);
      responses = hn::Add(responses, response);
      variances = hn::Add(variances, variance);
      slopes = hn::MulAdd(kept, slope, slopes);
      information = hn::MulAdd(kept, cross, information);
      put(out.step, t, step);
      put(out.response, t, response);
      put(out.variance, t, variance);
      put(out.root, t, whole);
    }
    // Apart, since a core cannot look far enough ahead to overlap a longer chain of divisions.
    V scales = zero, logs = zero;
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V whole = at(out.root, t), scale = hn::Sqrt(at(out.variance, t));
      scales = hn::Add(scales, scale);
      logs = hn::Add(logs, Base::log_of(Base::template reduce<false>(whole, precision, whole)));
      put(out.scale, t, scale);
      put(out.root, t, hn::Mul(scale, whole));
    }
    return {total(steps),
            total(responses),
            total(variances),
            total(scales),
            -total(logs) / 2,
            c.precision * total(slopes),
            c.precision * total(information)};
  }

  static constexpr LocalKernels kTable{to_shocks, to_standardised, posterior_slopes, log_prior,
                                       score};
};

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
