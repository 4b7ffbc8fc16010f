// The field's vector kernels. vector_kernels.cpp includes this file once for each instruction set,
// after vector_kernels-inl.hpp, so it has no include guard.

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

template <class Real>
struct VectorField : Vector<Real> {
  using Base = Vector<Real>;
  using D = typename Base::D;
  using V = typename Base::V;
  using Base::all, Base::at, Base::lanes, Base::put;

  /// The rows of a tile, whose sums should fill most of the registers. AVX-512 has twice as many.
  static constexpr std::size_t kHigh = HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86 ? 8 : 4;

  /// A tile of the product, kHigh rows by kWide vectors, summed over `count` of the inner index.
  /// Its `terms` are packed, and it adds to `out` if `onto`.
  template <std::size_t kWide>
  static void multiply_tile(const Real* factors, std::size_t down, const Real* terms,
                            std::size_t count, Real* out, std::size_t stride, bool onto) {
    std::array<V, kHigh * kWide> sums{};
#pragma GCC unroll 24
    for (std::size_t k = 0; k < kHigh * kWide; ++k)
      sums[k] = onto ? at(out + k / kWide * stride, k % kWide * lanes()) : all(0);
    for (std::size_t k = 0; k < count; ++k, terms += kStrip) {
      std::array<V, kWide> loaded{};
#pragma GCC unroll 3
      for (std::size_t c = 0; c < kWide; ++c) loaded[c] = at(terms, c * lanes());
#pragma GCC unroll 8
      for (std::size_t r = 0; r < kHigh; ++r) {
        const V factor = hn::Set(D(), factors[r * down + k]);
#pragma GCC unroll 3
        for (std::size_t c = 0; c < kWide; ++c)
          sums[r * kWide + c] = hn::MulAdd(factor, loaded[c], sums[r * kWide + c]);
      }
    }
#pragma GCC unroll 24
    for (std::size_t k = 0; k < kHigh * kWide; ++k)
      put(out + k / kWide * stride, k % kWide * lanes(), sums[k]);
  }

  static void multiply(const Grid& left, const Grid& right, std::size_t inner, std::size_t first,
                       std::size_t last, std::size_t strip, Grid& out) {
    // This much of a strip stays in the nearest cache while all the rows pass.
    constexpr std::size_t kDepth = 144;
    const std::size_t end = std::min((strip + 1) * kStrip, out.stride());
    for (std::size_t column = strip * kStrip; column < end;) {
      const std::size_t wide = std::min<std::size_t>((end - column) / lanes(), 3);
      const auto tile = wide == 3   ? multiply_tile<3>
                        : wide == 2 ? multiply_tile<2>
                                    : multiply_tile<1>;
      for (std::size_t start = 0; start < inner; start += kDepth) {
        const auto* terms =
            static_cast<const Real*>(right.row(strip * inner + start, column % kStrip));
        for (std::size_t row = first; row < last; row += kHigh) {
          tile(static_cast<const Real*>(left.row(row, start)), left.stride(), terms,
               std::min(kDepth, inner - start), static_cast<Real*>(out.row(row, column)),
               out.stride(), start > 0);
        }
      }
      column += wide * lanes();
    }
  }

  /// Room for kRowMultiple series side by side, so that a factor serves them all at once.
  static Real* panel(std::size_t length) {
    thread_local Grid room;
    if (room.stride() < length * kRowMultiple)
      room = Grid(sizeof(Real) == 4 ? Precision::kSingle : Precision::kDouble, 1,
                  length * kRowMultiple);
    return static_cast<Real*>(room.row(0));
  }

  /// A kSize of 0 stands for any.
  template <bool kTransposed, std::size_t kSize>
  static void multiply_layer(const OrthogonalMap::Layer layer, const std::uint32_t* places,
                             const Real* matrix, Real* values) {
    const std::size_t size = kSize > 0 ? kSize : layer.size;
    const std::size_t down = kTransposed ? 1 : size, across = kTransposed ? size : 1;
    std::array<V, (kSize > 0 ? kSize : OrthogonalFactor::kMostElements)> before{};
    for (std::size_t left = layer.count; left > 0; --left, places += size, matrix += size * size) {
#pragma GCC unroll 2
      for (std::size_t lane = 0; lane < kRowMultiple; lane += lanes()) {
#pragma GCC unroll 5
        for (std::size_t k = 0; k < size; ++k)
          before[k] = at(values, places[k] * kRowMultiple + lane);
#pragma GCC unroll 5
        for (std::size_t row = 0; row < size; ++row) {
          V sum = hn::Mul(hn::Set(D(), matrix[row * down]), before[0]);
#pragma GCC unroll 5
          for (std::size_t k = 1; k < size; ++k)
            sum = hn::MulAdd(hn::Set(D(), matrix[row * down + k * across]), before[k], sum);
          put(values, places[row] * kRowMultiple + lane, sum);
        }
      }
    }
  }
  template <bool kBack>
  static void transform_panel(const OrthogonalMap& map, Real* values) {
    static constexpr std::array kBySize{multiply_layer<kBack, 0>, multiply_layer<kBack, 1>,
                                        multiply_layer<kBack, 2>, multiply_layer<kBack, 3>,
                                        multiply_layer<kBack, 4>, multiply_layer<kBack, 5>};
    const Real* entries =
        std::get<const Real*>(std::pair{map.entries.data(), map.single_entries.data()});
    for (std::size_t k = 0, count = map.layers.size(); k < count; ++k) {
      const OrthogonalMap::Layer& layer = map.layers[kBack ? count - 1 - k : k];
      kBySize[layer.size < kBySize.size() ? layer.size : 0](layer, &map.places[layer.first_place],
                                                            entries + layer.first_entry, values);
    }
  }
  static Real* load_panel(const Grid& grid, std::size_t length, std::size_t first) {
    Real* values = panel(length);
    const auto* from = static_cast<const Real*>(grid.row(0, first));
    for (std::size_t k = 0, stride = grid.stride(); k < length; ++k)
      std::memcpy(values + k * kRowMultiple, from + k * stride, sizeof(Real) * kRowMultiple);
    return values;
  }
  static void store_panel(const Real* values, std::size_t length, std::size_t first, Grid& grid) {
    auto* to = static_cast<Real*>(grid.row(0, first));
    for (std::size_t k = 0, stride = grid.stride(); k < length; ++k)
      std::memcpy(to + k * stride, values + k * kRowMultiple, sizeof(Real) * kRowMultiple);
  }

  static const Real* panel_of(const Grid& grid, std::size_t rows, std::size_t first) {
    return static_cast<const Real*>(grid.row(0)) + first * rows;
  }

  static void to_cells(const FieldCells& cells, std::size_t first, const Grid& coefficients,
                       Row values) {
    Real* series = load_panel(coefficients, cells.length, first);
    product(1, panel_of(cells.scales, cells.length, first), series, cells.length * kRowMultiple,
            series);
    transform_panel<true>(cells.transform, series);
    const Real* modes = panel_of(cells.modes, cells.size, first);
    for (std::size_t k = 0; k < cells.times.size(); ++k) {
      const std::size_t place = cells.places[k] * kRowMultiple,
                        time = cells.times[k] * kRowMultiple;
      V sum = all(0);
      for (std::size_t m = 0; m < kRowMultiple; m += lanes())
        sum = hn::MulAdd(at(modes, place + m), at(series, time + m), sum);
      static_cast<Real*>(values)[k] = static_cast<Real>(Base::total(sum));
    }
  }

  static void from_cells(const FieldCells& cells, std::size_t first, const double* weights,
                         Grid& coefficients) {
    Real* series = panel(cells.length);
    std::fill_n(series, cells.length * kRowMultiple, Real{0});
    const Real* modes = panel_of(cells.modes, cells.size, first);
    for (std::size_t k = 0; k < cells.times.size(); ++k) {
      const std::size_t place = cells.places[k] * kRowMultiple,
                        time = cells.times[k] * kRowMultiple;
      for (std::size_t m = 0; m < kRowMultiple; m += lanes())
        put(series, time + m,
            hn::MulAdd(all(weights[k]), at(modes, place + m), at(series, time + m)));
    }
    transform_panel<false>(cells.transform, series);
    const Real* scales = panel_of(cells.scales, cells.length, first);
    auto* row = static_cast<Real*>(coefficients.row(0, first));
    const std::size_t stride = coefficients.stride(), end = cells.length * kRowMultiple;
    for (std::size_t k = 0; k < end; k += kRowMultiple, row += stride) {
      for (std::size_t m = 0; m < kRowMultiple; m += lanes())
        put(row, m, hn::MulAdd(at(scales, k + m), at(series, k + m), at(row, m)));
    }
  }

  // A square of kRowMultiple series and times is transposed by interleaving four rows at once,
  // twice over.
  static_assert(kRowMultiple == 16);
  using Square = std::array<Real, kRowMultiple * kRowMultiple>;

  /// Of four rows of `length` that are `gap` apart.
  static HWY_INLINE void interleave(const Real* rows, std::size_t gap, std::size_t length,
                                    Real* mixed) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < length; k += lanes()) {
      hn::StoreInterleaved4(at(rows, k), at(rows + gap, k), at(rows + 2 * gap, k),
                            at(rows + 3 * gap, k), D(), mixed + 4 * k);
    }
  }
  static HWY_INLINE void transpose(const Real* from, std::size_t stride, Real* to) {
    constexpr std::size_t kQuarter = 4 * kRowMultiple;
    HWY_ALIGN Square half;
#pragma GCC unroll 4
    for (std::size_t row = 0; row < 4; ++row)
      interleave(from + row * stride, 4 * stride, kRowMultiple, &half[row * kQuarter]);
    interleave(half.data(), kQuarter, kQuarter, to);
  }

  static void analyse(const OrthogonalMap& transform, std::size_t length, std::size_t first,
                      const Grid& series, Grid& coefficients) {
    Real* values = panel(length);
    const auto* rows = static_cast<const Real*>(series.row(first));
    for (std::size_t start = 0; start < length; start += kRowMultiple)
      transpose(rows + start, series.stride(), values + start * kRowMultiple);
    transform_panel<false>(transform, values);
    store_panel(values, length, first, coefficients);
  }

  static void synthesise(const OrthogonalMap& transform, std::size_t length, std::size_t first,
                         const Grid& coefficients, Grid& series) {
    Real* values = load_panel(coefficients, length, first);
    transform_panel<true>(transform, values);
    auto* rows = static_cast<Real*>(series.row(first));
    for (std::size_t start = 0, stride = series.stride(); start < length; start += kRowMultiple) {
      HWY_ALIGN Square square;
      transpose(values + start * kRowMultiple, kRowMultiple, square.data());
#pragma GCC unroll 16
      for (std::size_t i = 0; i < kRowMultiple; ++i)
        std::memcpy(rows + i * stride + start, &square[i * kRowMultiple],
                    sizeof(Real) * kRowMultiple);
    }
  }

  static HWY_INLINE V variance(const SpectrumRow& row, std::size_t k) {
    V sum = all(SpectrumRow::kLeastVariance);
#pragma GCC unroll 3
    for (std::size_t part = 0; part < SpectrumRow::kParts; ++part)
      sum = hn::MulAdd(all(row.powers[part]), at(row.shapes[part], k), sum);
    return sum;
  }
  static HWY_INLINE V scale(const SpectrumRow& row, std::size_t k) {
    const V v = variance(row, k);
    return hn::Sqrt(hn::Div(v, hn::MulAdd(at(row.information, k), v, all(1))));
  }

  // The kernels copy their row, so that stores cannot alias its scalars.

  static void to_coefficients(const SpectrumRow& given, ConstRow standardised, Row coefficients) {
    const SpectrumRow row = given;
    for (std::size_t k = 0; k < row.length; k += lanes())
      put(coefficients, k, hn::Mul(at(standardised, k), scale(row, k)));
  }
  static void to_standardised(const SpectrumRow& given, ConstRow coefficients, Row standardised) {
    const SpectrumRow row = given;
    for (std::size_t k = 0; k < row.length; k += lanes())
      put(standardised, k, hn::Div(at(coefficients, k), scale(row, k)));
  }

  static RowSlopes posterior_slopes(const SpectrumRow& given, ConstRow standardised, Row slopes) {
    const SpectrumRow row = given;
    const V one = all(1);
    V energy = all(0), shape = all(0), by_information = all(0);
    std::array<V, SpectrumRow::kParts> powers{all(0), all(0), all(0)};
    for (std::size_t k = 0; k < row.length; k += lanes()) {
      const V information = at(row.information, k);
      const V v = variance(row, k), signal = hn::Mul(information, v), spread = hn::Add(one, signal);
      const V inverse = hn::Div(one, hn::Mul(v, spread)), shrink = hn::Mul(inverse, v);
      const V z = at(standardised, k), restoring = hn::Mul(z, shrink);
      const V square_scale = hn::Mul(v, shrink), excess = hn::MulSub(z, restoring, one);
      const V pull = hn::Mul(at(slopes, k), hn::Sqrt(square_scale)), work = hn::Mul(pull, z);
      const V by_variance =
          hn::MulAdd(work, inverse, hn::Mul(hn::Mul(information, shrink), excess));
      by_information = hn::MulAdd(hn::Mul(square_scale, hn::Sub(excess, work)),
                                  at(row.information_slope, k), by_information);
      const V log_spread = row.with_log_prior
                               ? Base::log_of(Base::template reduce<true>(spread, one, signal))
                               : all(0);
      energy = hn::Add(energy, hn::MulAdd(z, restoring, log_spread));
#pragma GCC unroll 3
      for (std::size_t part = 0; part < SpectrumRow::kParts; ++part)
        powers[part] = hn::MulAdd(by_variance, at(row.shapes[part], k), powers[part]);
      shape = hn::MulAdd(by_variance, at(row.shape_slope, k), shape);
      put(slopes, k, hn::Sub(pull, restoring));
    }
    RowSlopes sums{.log_prior = -Base::total(energy) / 2,
                   .shape = Base::total(shape) / 2,
                   .information = Base::total(by_information) / 2};
    for (std::size_t part = 0; part < SpectrumRow::kParts; ++part)
      sums.powers[part] = Base::total(powers[part]) / 2;
    return sums;
  }

  static void draw_part(const SpectrumRow& given, double power, ConstRow shape, ConstRow noise,
                        Row coefficients) {
    const SpectrumRow row = given;
    for (std::size_t k = 0; k < row.length; k += lanes()) {
      const V part = hn::Mul(all(power), at(shape, k));
      const V share =
          hn::Div(part, hn::Max(hn::Max(variance(row, k), part), all(SpectrumRow::kLeastVariance)));
      const V sd = hn::Sqrt(hn::Mul(part, hn::Sub(all(1), share)));
      put(coefficients, k, hn::MulAdd(sd, at(noise, k), hn::Mul(share, at(coefficients, k))));
    }
  }

  /// Half the work of Highway's, which also serves arguments beyond kLargestShock.
  static HWY_INLINE V exp_of(V x) {
    const hn::RebindToSigned<D> di;
    constexpr int kDigits = std::numeric_limits<Real>::digits, kTerms = sizeof(Real) == 4 ? 8 : 14;
    // Adding this leaves the nearest whole number in the lowest bits.
    const V rounder = all(1.5 * static_cast<double>(Base::kOne));
    const V shifted = hn::MulAdd(x, all(std::numbers::log2e), rounder);
    const V twos = hn::Sub(shifted, rounder);
    constexpr double kHigh2 = 0.693359375, kLow2 = -2.1219444005469058277e-4;  // Their sum is ln 2.
    const V rest = hn::NegMulAdd(twos, all(kLow2), hn::NegMulAdd(twos, all(kHigh2), x));
    constexpr auto kTaylor = [] {
      std::array<double, kTerms> terms{1};
      for (int k = 1; k < kTerms; ++k) terms[k] = terms[k - 1] / k;
      return terms;
    }();
    const V square = hn::Mul(rest, rest);
    V series = hn::MulAdd(all(kTaylor[kTerms - 1]), rest, all(kTaylor[kTerms - 2]));
#pragma GCC unroll 8
    for (int k = kTerms - 4; k >= 0; k -= 2)
      series = hn::MulAdd(series, square, hn::MulAdd(all(kTaylor[k + 1]), rest, all(kTaylor[k])));
    const auto power = hn::ShiftLeft<kDigits - 1>(hn::BitCast(di, shifted));
    return hn::BitCast(D(), hn::Add(hn::BitCast(di, series), power));
  }

  static HWY_INLINE V held_exp(V x) {
    return exp_of(hn::Min(hn::Max(x, all(-kLargestShock)), all(kLargestShock)));
  }
  static void exponentials(ConstRow x, ConstRow level, std::size_t length, Row out) {
    for (std::size_t t = 0; t < length; t += lanes())
      put(out, t, hn::Mul(at(level, t), held_exp(at(x, t))));
  }
  static void backgrounds(ConstRow x, ConstRow national, ConstRow level, double steady,
                          double stretch, ConstRow scales, std::size_t length, Row background,
                          Row rising) {
    const V kept = all(steady), moved = all(1 - steady);
    for (std::size_t t = 0; t < length; t += lanes()) {
      const V exponent =
          hn::Mul(hn::Sub(at(x, t), at(national, t)), hn::Mul(all(stretch), at(scales, t)));
      const V risen = hn::Mul(at(level, t), held_exp(exponent));
      put(rising, t, risen);
      put(background, t, hn::MulAdd(kept, at(level, t), hn::Mul(moved, risen)));
    }
  }
  static ShockSums shock_slopes(const ShockCells& given, Row slopes) {
    const ShockCells c = given;
    V stretch = all(0), covariate = all(0), steady = all(0);
    for (std::size_t t = 0; t < c.length; t += lanes()) {
      const V slope = at(c.by_background, t), risen = at(c.rising, t);
      const V pull = hn::Mul(hn::Mul(slope, risen), at(c.scales, t));
      const V beyond = hn::Sub(at(c.x, t), at(c.national, t));
      stretch = hn::MulAdd(pull, beyond, stretch);
      covariate = hn::MulAdd(pull, hn::Mul(beyond, at(c.covariate, t)), covariate);
      steady = hn::MulAdd(slope, hn::Sub(at(c.level, t), risen), steady);
      put(slopes, t, hn::Mul(all(c.factor), pull));
    }
    return {Base::total(stretch), Base::total(covariate), Base::total(steady)};
  }
  static void add_product(ConstRow a, ConstRow b, std::size_t length, Row sum) {
    for (std::size_t t = 0; t < length; t += lanes())
      put(sum, t, hn::MulAdd(at(a, t), at(b, t), at(sum, t)));
  }
  static void product(double scale, ConstRow a, ConstRow b, std::size_t length, Row out) {
    for (std::size_t t = 0; t < length; t += lanes())
      put(out, t, hn::Mul(hn::Mul(all(scale), at(a, t)), at(b, t)));
  }

  static constexpr FieldKernels kTable{
      multiply,        analyse,         synthesise,       to_cells,  from_cells,
      to_coefficients, to_standardised, posterior_slopes, draw_part, backgrounds,
      exponentials,    shock_slopes,    add_product,      product};
};

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
