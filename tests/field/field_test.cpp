#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "field/filter.hpp"
#include "field/shock_factor.hpp"
#include "support/monte_carlo.hpp"

namespace epiweave {
namespace {

std::vector<double> lattice_distances(int side, double step) {
  std::vector<double> all;
  for (int a = 0; a < side * side; ++a) {
    for (int b = 0; b < side * side; ++b) {
      const int north = a / side - b / side, east = a % side - b % side;
      all.push_back(step * std::hypot(north, east));
    }
  }
  return all;
}

const FieldParameters kSome{{0.3, 0.2, 0.5, 0.3, 0.25, 0.15, 0.4, 0.7, 0.97, 1.5}};

TEST(CosineTransform, EqualsItsDefinitionUpToSign) {
  Random random(1);
  for (const std::size_t least : {1, 17, 40, 100, 140, 170, 200, 230, 600}) {
    const CosineTransform transform(least);
    const auto n = static_cast<double>(transform.length());
    ASSERT_GE(transform.length(), least);
    std::vector<double> series(transform.length());
    for (double& x : series) x = random.normal();
    std::vector<double> found = transform.analyse(series);
    for (std::size_t k = 0; k < found.size(); ++k) {
      const double frequency = transform.frequencies[k];
      double sum = 0;
      for (std::size_t t = 0; t < series.size(); ++t)
        sum += series[t] * std::cos(frequency * (t + 0.5));
      ASSERT_NEAR(std::abs(found[k]), std::abs(sum) * std::sqrt((frequency == 0 ? 1 : 2) / n),
                  1e-10);
    }
    transform.map.undo(found);
    for (std::size_t t = 0; t < series.size(); ++t) ASSERT_NEAR(found[t], series[t], 1e-12);
  }
}

TEST(SpatialModes, AreOrthonormalEvenWherePlacesCoincide) {
  const std::vector<double> twins{0, 0, 2, 3, 0, 0, 2, 3, 2, 2, 0, 9, 3, 3, 9, 0};
  for (const SpatialModes& modes :
       {SpatialModes(1, {}), SpatialModes(7, {}), SpatialModes(4, twins),
        SpatialModes(16, lattice_distances(4, 1e-3))}) {
    const std::size_t n = modes.places;
    for (std::size_t a = 0; a < n; ++a) {
      EXPECT_NEAR(modes.vectors[a], 1 / std::sqrt(n), 1e-12);
      for (std::size_t b = 0; b < n; ++b) {
        double sum = 0;
        for (std::size_t i = 0; i < n; ++i)
          sum += modes.vectors[a * n + i] * modes.vectors[b * n + i];
        EXPECT_NEAR(sum, a == b ? 1 : 0, 1e-9);
      }
    }
  }
}

TEST(Spectrum, TheRegionalPartsCorrelationFallsWithItsRange) {
  const SpatialModes modes(225, lattice_distances(15, 10));
  FieldParameters parameters = kSome;
  parameters[FieldParameters::kRange] = 20;
  const Spectrum spectrum(modes, CosineTransform(16), parameters);
  const auto covariance = [&](std::size_t a, std::size_t b) {
    double sum = 0;
    for (std::size_t k = 0; k < 225; ++k)
      sum +=
          spectrum.shapes[kRegional][k] * modes.vectors[k * 225 + a] * modes.vectors[k * 225 + b];
    return sum;
  };
  // The mean over places, a tenth of the variance here, belongs to the national part.
  for (const int steps : {1, 2, 4}) {
    EXPECT_NEAR(covariance(112, 112 + steps) / covariance(112, 112),
                (std::exp(-steps / 2.0) - 0.1) / 0.9, 0.1);
  }
}

TEST(Spectrum, AnAutoregressionHasItsPersistenceAndInnovation) {
  const CosineTransform cosines(4000);
  const TimeSpectrum spectrum(cosines, 0.8);
  double lag_one = 0;
  for (std::size_t k = 0; k < cosines.length(); ++k)
    lag_one += spectrum.power[k] * cosines.cosines[k] / cosines.length();
  EXPECT_NEAR(lag_one, 0.8, 0.002);
  EXPECT_NEAR(spectrum.innovation, 1 - 0.8 * 0.8, 0.002);
}

TEST(FieldSplit, TermsSumToTheFieldAndHaveTheirPriorVariance) {
  const SpatialModes modes(4, lattice_distances(2, 1));
  const CosineTransform cosines(32);
  const Spectrum spectrum(modes, cosines, kSome);
  std::vector<double> at_time(32);
  at_time[20] = 1;
  at_time = cosines.analyse(at_time);
  Random random(2);
  std::vector<double> squares;
  for (int trial = 0; trial < 2000; ++trial) {
    Grid coefficients(Precision::kDouble, 32, 4);
    double total = 0;
    for (std::size_t k = 0; k < 32 * 4; ++k)
      coefficients.set(k / 4, k % 4, random.normal(0, std::sqrt(spectrum.variance(k / 4, k % 4))));
    for (std::size_t row = 0; row < 32; ++row) total += at_time[row] * coefficients.get(row, 1);
    const FieldTerms terms = FieldSplit(spectrum, cosines, coefficients, 20).draw(random);
    ASSERT_NEAR(terms[1] + terms[5], total, 1e-4);
    squares.push_back(terms[5] * terms[5]);
  }
  const double level =
      0.3 * 0.3 * spectrum.shapes[kRegional][1] + 0.15 * 0.15 * spectrum.shapes[kLocal][1];
  double drift = 0;
  for (std::size_t row = 0; row < 32; ++row)
    drift += level * spectrum.other_slow.power[row] * at_time[row] * at_time[row];
  EXPECT_TRUE(mean_matches(squares, drift));
}

TEST(FieldFilter, ItsPredictionsOfASimulatedFieldAreCalibrated) {
  const SpatialModes modes(9, lattice_distances(3, 1));
  FieldParameters parameters = kSome;
  for (std::size_t part = 0; part < kFieldParts; ++part)
    parameters[FieldParameters::drift(part)] = 0.05;
  const FieldDynamics dynamics(Spectrum(modes, CosineTransform(600), parameters));
  for (const double steady : {0.0, 0.3}) {
    Random random(3);
    ShockResponse response{steady};
    for (int place = 0; place < 9 && steady > 0; ++place)
      response.loadings.push_back(1.3 - 0.1 * place);
    FieldTerms terms(18);
    FieldFilter filter(modes, dynamics, terms, 1, 0);
    std::vector<double> national, beyond;
    for (int t = 0; t < 1500; ++t) {
      dynamics.advance(terms, random);
      const std::vector<double> values = field_values(modes, terms);
      std::vector<double> counts = response.factors(values);
      for (double& count : counts) count = random.poisson(30 * count);
      const auto expected = filter.step(response, [&](std::size_t i, double factor) {
        return FieldFilter::Evidence{counts[i] - 30 * factor, 30 * factor};
      });
      const double mean = sample_mean(values);
      national.push_back(std::pow(mean - expected.national.mean, 2) / expected.national.variance);
      beyond.push_back(std::pow(values[4] - mean - expected.beyond[4].mean, 2) /
                       expected.beyond[4].variance);
    }
    EXPECT_TRUE(mean_matches(national, 1)) << steady;
    EXPECT_TRUE(mean_matches(beyond, 1)) << steady;
  }
}

}  // namespace
}  // namespace epiweave
