#include "field/cosine_transform.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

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
  explicit Factoring(std::vector<PlaneRotation>& rotations) : rotations_(rotations) {}

  /// The even outputs are this transform of the folded sums, and the odd ones the type IV
  /// transform of the folded differences.
  Slots type_two(Slots in) {
    const std::size_t n = in.size(), half = n / 2;
    if (n % 2 == 1) return by_givens(std::move(in), 0);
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
    if (n % 2 == 1) return by_givens(std::move(in), 0.5);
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

  /// For an odd length, with frequencies k + `offset`. The rotations that reduce the transposed
  /// matrix to a diagonal of signs multiply to the matrix itself, but for those signs.
  Slots by_givens(Slots in, double offset) {
    const std::size_t n = in.size();
    std::vector<std::vector<double>> rows(n, std::vector<double>(n));
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t k = 0; k < n; ++k) {
        rows[j][k] = std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) *
                              (static_cast<double>(k) + offset) / static_cast<double>(n));
      }
    }
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t j = k + 1; j < n; ++j) {
        const double radius = std::hypot(rows[k][k], rows[j][k]);
        if (std::abs(rows[j][k]) < 1e-14) continue;
        const double cosine = rows[k][k] / radius, sine = rows[j][k] / radius;
        for (std::size_t column = k; column < n; ++column) {
          const double x = rows[k][column], y = rows[j][column];
          rows[k][column] = cosine * x + sine * y;
          rows[j][column] = cosine * y - sine * x;
        }
        turn(in[k], in[j], cosine, sine);
      }
      if (rows[k][k] < 0) in[k].sign = -in[k].sign;
    }
    return in;
  }

  void mix(Slot& x, Slot& y, double a, double b, double c, double d) {
    rotations_.push_back({x.place, y.place, a * x.sign, b * y.sign, c * x.sign, d * y.sign});
    x.sign = y.sign = 1;
  }
  void turn(Slot& x, Slot& y, double cosine, double sine) {
    mix(x, y, cosine, sine, -sine, cosine);
  }
  void butterfly(Slot& x, Slot& y) {
    constexpr double kRoot = std::numbers::sqrt2 / 2;
    mix(x, y, kRoot, kRoot, kRoot, -kRoot);
  }

  std::vector<PlaneRotation>& rotations_;
};

/// A rotation waits for those before it that share an element. This puts independent ones side by
/// side, which changes no result, and keeps them within runs whose elements stay in cache.
std::vector<PlaneRotation> interleaved(const std::vector<PlaneRotation>& rotations, std::size_t n) {
  constexpr std::size_t kRun = 1024;
  std::vector<PlaneRotation> ordered;
  for (std::size_t first = 0; first < rotations.size(); first += kRun) {
    std::vector<std::size_t> depths(n);
    std::vector<std::pair<std::size_t, std::size_t>> by_depth;
    for (std::size_t k = first; k < std::min(first + kRun, rotations.size()); ++k) {
      std::size_t &x = depths[rotations[k].x], &y = depths[rotations[k].y];
      x = y = std::max(x, y) + 1;
      by_depth.emplace_back(x, k);
    }
    std::ranges::sort(by_depth);
    for (const auto& [depth, k] : by_depth) ordered.push_back(rotations[k]);
  }
  return ordered;
}

}  // namespace

CosineTransform::CosineTransform(std::size_t least) {
  // An odd factor m costs m / 2 rotations an element. This bound pads a long series by an eighth
  // at most.
  constexpr std::size_t kLargestOddFactor = 15;
  std::size_t n = padded_length(least);
  while (n >> std::countr_zero(n) > kLargestOddFactor) n += kRowMultiple;
  Slots slots(n);
  for (std::uint32_t k = 0; k < n; ++k) slots[k].place = k;
  slots = Factoring(rotations).type_two(slots);
  rotations = interleaved(rotations, n);
  frequencies.resize(n);
  for (std::size_t k = 0; k < n; ++k)
    frequencies[slots[k].place] =
        std::numbers::pi * static_cast<double>(k) / static_cast<double>(n);
  for (const double frequency : frequencies) cosines.push_back(std::cos(frequency));
}

std::vector<double> CosineTransform::analyse(std::vector<double> series) const {
  series.resize(length());
  rotate(rotations, series);
  return series;
}

}  // namespace epiweave
