#include "kernels/kernels.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "kernels/target.hpp"
#include "mcmc/random.hpp"

namespace epiweave {
namespace {

/// One unit with random rates, and counts drawn from them.
struct Unit {
  enum Rows { kValid, kCounts, kOwn, kNeighbours, kEndemic, kEpidemic, kAdded, kRemoved, kOther };

  Unit(Precision precision, std::size_t times, double level, double phi, Random& random)
      : grid(precision, 9, times) {
    cells = {padded_length(times),
             grid.row(kValid),
             grid.row(kCounts),
             grid.row(kOwn),
             grid.row(kNeighbours),
             grid.row(kEndemic),
             grid.row(kEpidemic),
             random.uniform(0.3, 1),
             random.uniform(0.5, 1),
             random.uniform(0, 0.2),
             phi,
             random.bernoulli(0.5) ? random.uniform(0, 0.05) : 0};
    for (std::size_t t = 0; t < times; ++t) {
      grid.set(kValid, t, 1);
      for (const Rows row : {kOwn, kAdded, kRemoved}) grid.set(row, t, random.poisson(level));
      grid.set(kNeighbours, t, grid.get(kRemoved, t) + random.poisson(level));
      grid.set(kEndemic, t, level * random.uniform(0.01, 0.5));
      grid.set(kEpidemic, t, random.uniform(0.1, 0.5));
      grid.set(kOther, t, grid.get(kEpidemic, t) * std::exp(random.normal(0, 0.5)));
      grid.set(kCounts, t, random.negative_binomial(mean(t), phi));
    }
  }
  double mean(std::size_t t) const {
    return cells.endemic * grid.get(kEndemic, t) + cells.direct * grid.get(kNeighbours, t) +
           grid.get(kEpidemic, t) *
               (cells.local * grid.get(kOwn, t) + cells.imported * grid.get(kNeighbours, t));
  }

  Grid grid;
  UnitCells cells;
};

/// Everything that the kernels return or store, for one unit.
std::vector<double> outputs(const Kernels& k, const Unit& unit, Precision precision,
                            std::size_t times) {
  const UnitCells& c = unit.cells;
  Grid out(precision, 9, times);
  const UnitSlopes s = k.slopes(c, out.row(0), out.row(1), out.row(2));
  k.gain_by_time(c, unit.grid.row(Unit::kOther), out.row(3));
  k.shape_by_time(c, out.row(4), out.row(5));
  k.means(c, out.row(6));
  const std::vector<ConstRow> rows{c.own, c.counts, c.endemic_time};
  const std::vector<double> weights{0.5, 2, 0.25};
  k.combine(rows, weights.data(), c.length, out.row(7));
  const auto m = k.moments(c.own, c.counts, c.epidemic_time, c.neighbours, c.length);
  std::vector<double> all{k.fit(c, unit.grid.row(Unit::kAdded), unit.grid.row(Unit::kRemoved)),
                          s.fit,
                          s.endemic,
                          s.local,
                          s.imported,
                          s.log_overdispersion,
                          m[0],
                          m[1],
                          m[2],
                          k.dot(c.own, c.counts, c.length),
                          k.logistic(out.row(3), c.valid, c.length, out.row(8))};
  for (std::size_t row = 0; row < 9; ++row) {
    for (std::size_t t = 0; t < times; ++t) all.push_back(out.get(row, t));
  }
  return all;
}

TEST(Kernels, EveryTargetExponentiatesAsTheStandardLibraryDoes) {
  Random random(2);
  const std::vector<double> extremes{0, -0.0, 705, -720, 800, -800, HUGE_VAL, -HUGE_VAL, NAN};
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> values(1 + random.below(40));
    for (double& x : values) x = random.uniform(-1, 1) * (trial % 2 == 0 ? 3 : 690);
    values[random.below(values.size())] = extremes[trial % extremes.size()];
    for (const std::string& target : vector_targets()) {
      std::vector<double> found = values;
      kernels(Precision::kSingle, target).exponentiate(found);
      for (std::size_t k = 0; k < values.size(); ++k) {
        if (std::isnan(values[k])) {
          EXPECT_TRUE(std::isnan(found[k])) << target;
        } else if (values[k] == 0) {
          EXPECT_EQ(found[k], 1) << target;
        } else {
          EXPECT_DOUBLE_EQ(found[k], std::exp(values[k])) << target << " at " << values[k];
        }
      }
    }
  }
}

TEST(Kernels, EveryTargetAgreesWithThePlainVersion) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Precision precision = trial % 2 == 0 ? Precision::kSingle : Precision::kDouble;
    const bool single = precision == Precision::kSingle;
    const std::size_t times = 1 + random.below(150);
    const double level = std::exp(random.uniform(-3, single ? 7 : 14));
    const double phi = trial % 4 < 2 ? 0 : std::exp(random.uniform(-20, 2));
    Unit unit(precision, times, level, phi, random);
    Grid rows(precision, 2, times);
    for (std::size_t t = 0; t < rows.stride(); ++t) {
      rows.set(0, t, random.uniform(0.7, 1.3));
      rows.set(1, t, phi * random.uniform(0.5, 2));
    }
    if (trial % 3 == 0) unit.cells.susceptibility = rows.row(0);
    if (trial % 8 > 5) unit.cells.overdispersions = rows.row(1);
    const auto expected = outputs(kernels(precision, "plain"), unit, precision, times);
    for (const std::string& target : vector_targets()) {
      const auto found = outputs(kernels(precision, target), unit, precision, times);
      for (std::size_t k = 0; k < found.size(); ++k) {
        const double scale = std::abs(expected[k]) + 1 + level;
        ASSERT_NEAR(found[k], expected[k], (single ? 2e-5 : 1e-12) * scale)
            << target << ", trial " << trial << ", output " << k;
      }
    }
  }
}

TEST(Kernels, FitsKeepTheirErrorBoundUpToTheLargestCounts) {
  Random random(2);
  for (const auto& [precision, level, bound] :
       {std::tuple{Precision::kSingle, kLargestSingleCount * 0.8, kSingleFitError},
        std::tuple{Precision::kSingle, 8.0, kSingleFitError},
        std::tuple{Precision::kDouble, 1e6, 1e-6}}) {
    for (const double phi : {0.0, 1e-9, 1e-3, 0.063, 0.4}) {
      const Unit unit(precision, 600, level, phi, random);
      const Grid zero(precision, 1, 600);
      const double exact = kernels(precision, "plain").fit(unit.cells, zero.row(0), zero.row(0));
      for (const std::string& target : vector_targets()) {
        EXPECT_NEAR(kernels(precision, target).fit(unit.cells, zero.row(0), zero.row(0)), exact,
                    bound)
            << target << " at " << level << ", overdispersion " << phi;
      }
    }
  }
}

TEST(Kernels, FitsKeepThatBoundUnderAPeakOfFarLargerCounts) {
  Random random(2);
  for (const double phi : {0.0, 1e-9, 1e-3, 0.063, 0.4}) {
    Unit unit(Precision::kSingle, 600, 2000, phi, random);
    for (std::size_t t = 100; t < 128; ++t) {
      unit.grid.set(Unit::kEndemic, t,
                    random.uniform(0.5, 0.9) * kLargestSinglePeak / unit.cells.endemic);
      unit.grid.set(
          Unit::kCounts, t,
          std::min<double>(random.negative_binomial(unit.mean(t), phi), kLargestSinglePeak));
    }
    const Grid zero(Precision::kSingle, 1, 600);
    const auto fit = [&](const std::string& target) {
      return kernels(Precision::kSingle, target).fit(unit.cells, zero.row(0), zero.row(0));
    };
    for (const std::string& target : vector_targets())
      EXPECT_NEAR(fit(target), fit("plain"), kSingleFitError)
          << target << ", overdispersion " << phi;
  }
}

TEST(Kernels, AnOverdispersionForEachCellGivesItsLogMassAndSlope) {
  constexpr std::size_t kTimes = 40;
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const Precision precision = trial % 2 == 0 ? Precision::kSingle : Precision::kDouble;
    const bool single = precision == Precision::kSingle;
    const double centre = random.uniform(-16, 5), level = std::exp(random.uniform(-3, 7));
    Unit unit(precision, kTimes, level, std::exp(std::min(centre, 0.0)), random);
    Grid rows(precision, 5, kTimes);
    for (std::size_t t = 0; t < kTimes; ++t) rows.set(0, t, random.normal(centre, 1));
    unit.cells.overdispersions = rows.row(1);
    const UnitCells& c = unit.cells;
    std::vector<std::string> targets = vector_targets();
    targets.emplace_back("plain");
    for (const std::string& target : targets) {
      const Kernels& k = kernels(precision, target);
      double sum = k.disperse(c.counts, c.valid, rows.row(0), c.length, rows.row(1), rows.row(2));
      sum += k.fit(c, rows.row(4), rows.row(4));
      k.dispersion_slopes(c, rows.row(2), rows.row(3));
      for (std::size_t t = 0; t < kTimes; ++t) {
        const double count = unit.grid.get(Unit::kCounts, t);
        const auto log_mass = [&](double shift) {
          return cell_log_mass(count, unit.mean(t), std::exp(rows.get(0, t) + shift));
        };
        sum += cell_constant(count, 0).value - log_mass(0);
        ASSERT_NEAR(rows.get(3, t), (log_mass(1e-3) - log_mass(-1e-3)) / 2e-3, single ? 5e-4 : 1e-5)
            << target << ", trial " << trial;
      }
      ASSERT_NEAR(sum, 0, single ? kSingleFitError : 1e-8) << target << ", trial " << trial;
    }
  }
}

TEST(Cell, MassesSumToOneWithTheStatedVariance) {
  for (const double phi : {0.0, 1e-12, 0.009, 0.011, 0.7}) {
    double total = 0, variance = 0;
    for (int count = 0; count < 600; ++count) {
      const double log_mass = cell_log_mass(count, 12, phi);
      total += std::exp(log_mass);
      variance += std::exp(log_mass) * (count - 12) * (count - 12);
      EXPECT_NEAR(
          cell_gain(count, 12, std::max<double>(count, 0.5), phi) + cell_constant(count, phi).value,
          log_mass, 1e-9);
    }
    EXPECT_NEAR(total, 1, 1e-10);
    EXPECT_NEAR(variance, 12 + phi * 144, 1e-7);
  }
}

}  // namespace
}  // namespace epiweave
