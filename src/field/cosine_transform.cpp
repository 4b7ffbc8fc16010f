#include "field/cosine_transform.hpp"

#include <Eigen/LU>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "kernels/grid.hpp"

namespace epiweave {
namespace {

/// Where a value lies, and whether it lies there negated. Reordering and negating then cost
/// nothing.
struct Slot {
  std::uint32_t place = 0;
  double sign = 1;
};
using Slots = std::vector<Slot>;

/// Each transform takes the slots of its inputs, and returns those of its outputs in order.
class Factoring {
 public:
  explicit Factoring(std::vector<OrthogonalFactor>& factors) : factors_(factors) {}

  /// The even outputs are this transform of the folded sums, and the odd ones the type IV
  /// transform of the folded differences.
  Slots type_two(Slots in) {
    const std::size_t n = in.size(), half = n / 2;
    if (n % 2 == 1) return by_definition(std::move(in), 0);
    Slots sums, differences;
    for (std::size_t j = 0; j < half; ++j) {
      butterfly(in[j], in[n - 1 - j]);
      sums.push_back(in[j]);
      differences.push_back(in[n - 1 - j]);
    }
    const Slots even = type_two(sums), odd = type_four(differences);
    for (std::size_t k = 0; k < n; ++k) in[k] = (k % 2 == 0 ? even : odd)[k / 2];
    return in;
  }

 private:
  /// Rotating the folded pairs leaves a cosine and a sine transform of half the length. The sine
  /// transform is the cosine transform of alternating inputs, read backwards.
  Slots type_four(Slots in) {
    const std::size_t n = in.size(), half = n / 2;
    if (n % 2 == 1) return by_definition(std::move(in), 0.5);
    Slots cosines, sines;
    for (std::size_t j = 0; j < half; ++j) {
      const double angle =
          std::numbers::pi * static_cast<double>(2 * j + 1) / static_cast<double>(4 * n);
      turn(in[j], in[n - 1 - j], std::cos(angle), std::sin(angle));
      cosines.push_back(in[j]);
      sines.push_back({in[n - 1 - j].place, j % 2 == 0 ? 1.0 : -1.0});
    }
    cosines = type_two(cosines);
    sines = type_two(sines);
    in.front() = cosines[0];
    in.back() = {sines[0].place, -sines[0].sign};
    for (std::size_t k = 1; k < half; ++k) {
      butterfly(cosines[k], sines[half - k]);
      in[2 * k] = cosines[k];
      in[2 * k - 1] = sines[half - k];
    }
    return in;
  }

  /// For an odd length, with frequencies k + `offset`. The last output is negated if that makes
  /// the factor a rotation.
  Slots by_definition(Slots in, double offset) {
    if (in.size() == 1) return in;
    const auto n = static_cast<Eigen::Index>(in.size());
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> matrix(n, n);
    for (Eigen::Index k = 0; k < n; ++k) {
      for (Eigen::Index j = 0; j < n; ++j) {
        matrix(k, j) = std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) *
                                (static_cast<double>(k) + offset) / static_cast<double>(n));
      }
    }
    matrix.rowwise().normalize();
    const double last_sign = std::copysign(1, matrix.determinant());
    matrix.row(n - 1) *= last_sign;
    OrthogonalFactor& factor = factors_.emplace_back();
    for (Eigen::Index j = 0; j < n; ++j) {
      matrix.col(j) *= std::exchange(in[j].sign, j + 1 < n ? 1 : last_sign);
      factor.places.push_back(in[j].place);
    }
    factor.matrix.assign(matrix.data(), matrix.data() + matrix.size());
    return in;
  }

  void mix(Slot& x, Slot& y, double a, double b, double c, double d) {
    factors_.push_back({{x.place, y.place}, {a * x.sign, b * y.sign, c * x.sign, d * y.sign}});
    x.sign = y.sign = 1;
  }
  void turn(Slot& x, Slot& y, double cosine, double sine) {
    mix(x, y, cosine, sine, -sine, cosine);
  }
  void butterfly(Slot& x, Slot& y) {
    constexpr double kRoot = std::numbers::sqrt2 / 2;
    mix(x, y, kRoot, kRoot, kRoot, -kRoot);
  }

  std::vector<OrthogonalFactor>& factors_;
};

}  // namespace

CosineTransform::CosineTransform(std::size_t least) {
  // An odd factor m costs m products an element. Its bound pads a long series by an eighth at most.
  std::size_t n = padded_length(least);
  while (n >> std::countr_zero(n) > OrthogonalFactor::kMostElements) n += kRowMultiple;
  Slots slots(n);
  for (std::uint32_t k = 0; k < n; ++k) slots[k].place = k;
  std::vector<OrthogonalFactor> factors;
  slots = Factoring(factors).type_two(slots);
  map = OrthogonalMap(factors, n);
  frequencies.resize(n);
  for (std::size_t k = 0; k < n; ++k)
    frequencies[slots[k].place] =
        std::numbers::pi * static_cast<double>(k) / static_cast<double>(n);
  for (const double frequency : frequencies) cosines.push_back(std::cos(frequency));
}

std::vector<double> CosineTransform::analyse(std::vector<double> series) const {
  series.resize(length());
  map.apply(series);
  return series;
}

}  // namespace epiweave
