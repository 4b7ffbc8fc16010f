// The vector kernels of the rough product. vector_kernels.cpp includes this file once for each
// instruction set, after vector_kernels-inl.hpp, so it has no include guard.

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

// Elsewhere a widening product is no faster, and keeps its two sums apart.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2

struct VectorRough : Vector<float> {
  using Sums = hn::RebindToSigned<D>;
  using Pairs = hn::Repartition<std::int16_t, D>;

  static void round_rows(const Grid& left, std::size_t first, std::size_t last, RoundedRows& out) {
    const hn::Rebind<std::int16_t, D> narrow;
    const std::size_t length = left.stride();
    for (std::size_t row = first; row < last; ++row) {
      const double norm = std::max(std::sqrt(dot(left.row(row), left.row(row), length)), 1e-20);
      out.scales[row] = static_cast<float>(norm / (kRoundedNorm * kRoundedNorm));
      const V factor = all(kRoundedNorm / norm);
      const ConstRow from = left.row(row);
      std::int16_t* to = &out.values[row * length];
      for (std::size_t k = 0; k < length; k += lanes())
        hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(hn::Mul(at(from, k), factor))), narrow,
                   to + k);
    }
  }

  /// With kFused it is one instruction of AVX-512 VNNI, for which Highway 1.0 has no operation.
  template <bool kFused>
  static HWY_INLINE hn::Vec<Sums> add_products(hn::Vec<Sums> sum, hn::Vec<Pairs> a,
                                               hn::Vec<Pairs> b) {
    if constexpr (kFused) {
      asm("vpdpwssd %2, %1, %0" : "+v"(sum.raw) : "v"(a.raw), "v"(b.raw));
      return sum;
    }
    hn::Vec<Sums> unused = hn::Zero(Sums());
    return hn::ReorderWidenMulAccumulate(Sums(), a, b, sum, unused);
  }

  template <bool kFused>
  static void multiply(const RoundedRows& left, const RoundedColumns& right, std::size_t first,
                       std::size_t last, std::size_t column, Grid& out) {
    constexpr std::size_t kLanes = hn::MaxLanes(D()), kWide = kRowMultiple / kLanes;
    constexpr std::size_t kHigh = 8 / kWide;
    const std::size_t inner = right.inner;
    for (std::size_t row = first; row < last; row += kHigh) {
      const std::int16_t *factors = &left.values[row * inner],
                         *terms = &right.values[column * inner];
      std::array<hn::Vec<Sums>, kHigh * kWide> sums{};
#pragma GCC unroll 2
      for (std::size_t k = 0; k < inner; k += 2, terms += 2 * kRowMultiple) {
#pragma GCC unroll 8
        for (std::size_t r = 0; r < kHigh; ++r) {
          std::int32_t pair = 0;
          std::memcpy(&pair, factors + r * inner + k, sizeof pair);
          const auto factor = hn::BitCast(Pairs(), hn::Set(Sums(), pair));
#pragma GCC unroll 2
          for (std::size_t c = 0; c < kWide; ++c) {
            sums[r * kWide + c] = add_products<kFused>(sums[r * kWide + c], factor,
                                                       hn::LoadU(Pairs(), terms + 2 * c * kLanes));
          }
        }
      }
#pragma GCC unroll 8
      for (std::size_t k = 0; k < sums.size(); ++k) {
        const V scale = hn::Set(D(), left.scales[row + k / kWide]);
        put(out.row(row + k / kWide, column), k % kWide * kLanes,
            hn::Mul(scale, hn::ConvertTo(D(), sums[k])));
      }
    }
  }

  static void any_multiply(const RoundedRows& left, const RoundedColumns& right, std::size_t first,
                           std::size_t last, std::size_t column, Grid& out) {
    if constexpr (HWY_TARGET <= HWY_AVX3) {
      if (__builtin_cpu_supports("avx512vnni"))
        return multiply<true>(left, right, first, last, column, out);
    }
    multiply<false>(left, right, first, last, column, out);
  }
};

inline constexpr RoughKernels kRoughTable{VectorRough::round_rows, VectorRough::any_multiply};
inline constexpr const RoughKernels* kRough = &kRoughTable;
#else
inline constexpr const RoughKernels* kRough = nullptr;
#endif

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
