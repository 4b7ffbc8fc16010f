#include "kernels/field_kernels.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "kernels/rough_product.hpp"
#include "kernels/target.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

/// Reflections of 1 to 7 elements, most of them pairs.
std::vector<OrthogonalFactor> random_factors(std::size_t length, Random& random) {
  std::vector<OrthogonalFactor> factors(2 * length);
  for (OrthogonalFactor& factor : factors) {
    const std::size_t size = random.bernoulli(0.8) ? 2 : 1 + random.below(7);
    factor.places.resize(length);
    std::iota(factor.places.begin(), factor.places.end(), 0);
    random.shuffle(factor.places);
    factor.places.resize(size);
    std::vector<double> normal(size);
    random.fill_normal(normal);
    const double square = std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0);
    for (std::size_t n = 0; n < size * size; ++n)
      factor.matrix.push_back((n / size == n % size ? 1 : 0) -
                              2 * normal[n / size] * normal[n % size] / square);
  }
  return factors;
}

TEST(OrthogonalMap, IsTheProductOfItsFactorsAndUndoesIt) {
  Random random(4);
  for (std::size_t length = 7; length < 60; ++length) {
    const std::vector<OrthogonalFactor> factors = random_factors(length, random);
    std::vector<double> start(length);
    random.fill_normal(start);
    std::vector<double> wanted = start, found = start;
    for (const auto& [places, matrix] : factors) {
      const std::vector<double> before = wanted;
      for (const std::uint32_t place : places) wanted[place] = 0;
      for (std::size_t n = 0; n < matrix.size(); ++n)
        wanted[places[n / places.size()]] += matrix[n] * before[places[n % places.size()]];
    }
    const OrthogonalMap map(factors, length);
    map.apply(found);
    for (std::size_t k = 0; k < length; ++k) ASSERT_NEAR(found[k], wanted[k], 1e-12) << length;
    map.undo(found);
    for (std::size_t k = 0; k < length; ++k) ASSERT_NEAR(found[k], start[k], 1e-12) << length;
  }
}

/// Everything that the kernels return or store, for inputs that depend on `random` alone.
std::vector<double> field_outputs(const FieldKernels& k, Precision precision, Random random) {
  const std::size_t length = kRowMultiple * (1 + random.below(6));
  const auto filled = [&](double low, double high) {
    Grid grid(precision, length, length);
    for (std::size_t n = 0; n < length * length; ++n)
      grid.set(n / length, n % length, random.uniform(low, high));
    return grid;
  };
  const Grid a = filled(-1, 1), b = filled(0, 2);
  const OrthogonalMap rotations(random_factors(length, random), length);
  std::array out{filled(0, 0), filled(0, 0), filled(-1, 1)};
  k.analyse(rotations, length, length - kRowMultiple, a, out[0]);
  k.synthesise(rotations, length, 0, a, out[1]);
  std::vector<std::uint32_t> times, places;
  std::vector<double> weights;
  for (std::size_t cell = random.below(length); cell > 0; --cell) {
    times.push_back(random.below(length));
    places.push_back(random.below(length));
    weights.push_back(random.normal());
  }
  const auto strips = [&](const Grid& grid) {
    return packed(
        precision, length, length, [&](auto i, auto j) { return grid.get(i, j); }, kRowMultiple);
  };
  const Grid scales = strips(b), modes = strips(a);
  const FieldCells cells{rotations, length, length, scales, modes, times, places};
  k.to_cells(cells, 0, a, out[2].row(6));
  k.from_cells(cells, length - kRowMultiple, weights.data(), out[0]);
  const SpectrumRow row{length,
                        {random.uniform(), random.uniform(), 0.05},
                        {b.row(0), b.row(1), b.row(2)},
                        a.row(0),
                        b.row(5),
                        a.row(5)};
  k.to_coefficients(row, a.row(1), out[2].row(0));
  k.to_standardised(row, a.row(1), out[2].row(1));
  const RowSlopes sums = k.posterior_slopes(row, a.row(1), out[2].row(2));
  k.backgrounds(a.row(2), a.row(3), b.row(3), random.uniform(0, 0.9), 2.5, b.row(11), length,
                out[2].row(3), out[2].row(4));
  k.exponentials(a.row(11), b.row(10), length, out[2].row(10));
  k.product(0.3, a.row(4), b.row(4), length, out[2].row(5));
  k.draw_part(row, 0.01, row.shapes[1], a.row(6), out[2].row(7));
  k.add_product(a.row(7), b.row(7), length, out[2].row(8));
  const ShockSums shocks = k.shock_slopes(
      {length, a.row(8), a.row(9), b.row(8), b.row(9), a.row(10), b.row(11), a.row(12), 0.7},
      out[2].row(9));
  std::vector<double> all{sums.log_prior, sums.powers[0],   sums.powers[1],
                          sums.powers[2], sums.shape,       sums.information,
                          shocks.stretch, shocks.covariate, shocks.steady};
  for (const Grid& grid : out) {
    for (std::size_t n = 0; n < length * length; ++n)
      all.push_back(grid.get(n / length, n % length));
  }
  return all;
}

TEST(FieldKernels, EveryTargetMultipliesAsByDefinition) {
  Random random(1);
  std::vector<std::string> targets = vector_targets();
  targets.emplace_back("plain");
  for (int trial = 0; trial < 16; ++trial) {
    const Precision precision = trial % 2 == 0 ? Precision::kSingle : Precision::kDouble;
    const std::size_t inner = 1 + random.below(300), columns = 1 + random.below(130);
    const auto element = [](std::size_t k, std::size_t column) { return std::sin(k * 7 + column); };
    Grid left(precision, 24, inner), out(precision, 24, columns);
    for (std::size_t n = 0; n < 24 * inner; ++n) left.set(n / inner, n % inner, random.normal());
    const Grid right = packed(precision, inner, columns, element);
    for (const std::string& target : targets) {
      for (std::size_t strip = 0; strip * kStrip < columns; ++strip)
        field_kernels(precision, target).multiply(left, right, inner, 8, 24, strip, out);
      for (std::size_t column = 0; column < columns; ++column) {
        const std::size_t row = random.below(24);
        double sum = 0;
        for (std::size_t k = 0; row >= 8 && k < inner; ++k)
          sum += left.get(row, k) * element(k, column);
        ASSERT_NEAR(out.get(row, column), sum, trial % 2 == 0 ? 1e-4 : 1e-12) << target;
      }
    }
  }
}

TEST(FieldKernels, TheRoughProductErrsByItsRoundingAndNeverOverflows) {
  Random random(2);
  for (int trial = 0; trial < 8; ++trial) {
    const std::size_t size = 2 + random.below(450);
    // A Householder reflection, whose columns have norm 1. A row that equals one gives the largest
    // sum.
    std::vector<double> normal(size);
    random.fill_normal(normal);
    const double square = std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0);
    const auto element = [&](std::size_t i, std::size_t j) {
      return (i == j ? 1 : 0) - 2 * normal[i] * normal[j] / square;
    };
    Grid left(Precision::kSingle, 8, size), out(Precision::kSingle, 8, size);
    for (std::size_t k = 0; k < size; ++k) {
      left.set(1, k, element(k, 1));
      for (std::size_t row = 2; row < 8; ++row)
        left.set(row, k, random.normal(0, std::pow(100.0, static_cast<double>(row) - 5)));
    }
    const RoundedColumns right(size, element);
    for (const std::string& target : vector_targets()) {
      const RoughKernels* rough = rough_kernels(Precision::kSingle, target);
      if (rough == nullptr) continue;
      RoundedRows rounded{std::vector<std::int16_t>(8 * left.stride()), std::vector<float>(8)};
      rough->round_rows(left, 0, 8, rounded);
      for (std::size_t column = 0; column < size; column += kRowMultiple)
        rough->multiply(rounded, right, 0, 8, column, out);
      for (std::size_t n = 0; n < 8 * size; ++n) {
        double sum = 0, norm = 0;
        for (std::size_t k = 0; k < size; ++k) {
          sum += left.get(n / size, k) * element(k, n % size);
          norm = std::hypot(norm, left.get(n / size, k));
        }
        ASSERT_NEAR(out.get(n / size, n % size), sum, 7e-5 * norm) << target;
      }
    }
  }
}

TEST(FieldKernels, EveryTargetExponentiatesToRounding) {
  for (const Precision precision : {Precision::kSingle, Precision::kDouble}) {
    Grid rows(precision, 4, 4000);
    for (std::size_t t = 0; t < 4000; ++t) {
      rows.set(0, t, kLargestShock * (static_cast<double>(t) / 2000 - 1));
      rows.set(2, t, 1);
    }
    for (const std::string& target : vector_targets()) {
      field_kernels(precision, target).exponentials(rows.row(0), rows.row(2), 4000, rows.row(3));
      for (std::size_t t = 0; t < 4000; ++t) {
        ASSERT_NEAR(rows.get(3, t) / std::exp(rows.get(0, t)), 1,
                    precision == Precision::kSingle ? 3e-7 : 1e-15)
            << target;
      }
    }
  }
}

TEST(FieldKernels, EveryTargetAgreesWithThePlainVersion) {
  for (int trial = 0; trial < 24; ++trial) {
    const Precision precision = trial % 2 == 0 ? Precision::kSingle : Precision::kDouble;
    const auto expected =
        field_outputs(field_kernels(precision, "plain"), precision, Random(trial));
    for (const std::string& target : vector_targets()) {
      const auto found = field_outputs(field_kernels(precision, target), precision, Random(trial));
      for (std::size_t k = 0; k < found.size(); ++k) {
        ASSERT_NEAR(found[k], expected[k],
                    (trial % 2 == 0 ? 2e-5 : 1e-12) * (1 + std::abs(expected[k])))
            << target << ", trial " << trial << ", output " << k;
      }
    }
  }
}

}  // namespace
}  // namespace epiweave
