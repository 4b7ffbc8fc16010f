#include "diagnostics/serial_ratio.hpp"

#include <gtest/gtest.h>

#include "mcmc/random.hpp"

namespace epiweave {
namespace {

constexpr int kSeries = 2000;

/// How often the interval holds 0, for means of `overlap` neighbours in an autoregression.
double share_covered(std::size_t times, double persistence, std::size_t overlap) {
  Random random(1);
  double covered = 0;
  for (int series = 0; series < kSeries; ++series) {
    std::vector<RatioTerm> terms(times);
    double noise = random.normal() / std::sqrt(1 - persistence * persistence);
    for (std::size_t t = 0; t + 1 < times + overlap; ++t) {
      noise = persistence * noise + random.normal();
      for (std::size_t k = t + 1 - std::min(t + 1, overlap); k <= t && k < times; ++k)
        terms[k] = {terms[k].above + noise, terms[k].below + 1};
    }
    const SerialEstimate found = serial_ratio(terms, overlap);
    EXPECT_EQ(found.p_value > 0.05, found.low < 0 && found.high > 0);
    covered += found.p_value > 0.05 ? 1 : 0;
  }
  return covered / kSeries;
}

TEST(SerialRatio, CoversUnderDependenceInTime) {
  const double error = std::sqrt(0.05 * 0.95 / kSeries);
  EXPECT_NEAR(share_covered(26, 0, 1), 0.95, 4 * error);
  // Taking the terms to be independent would cover about 75% and 67%. The method is
  // approximate here, and may miss by a point.
  EXPECT_NEAR(share_covered(26, 0.5, 1), 0.95, 4 * error + 0.01);
  EXPECT_NEAR(share_covered(26, 0, 4), 0.95, 4 * error + 0.01);
}

TEST(SerialRatio, GivesNoIntervalForFewTimes) {
  const SerialEstimate found = serial_ratio({{1, 1}, {2, 1}, {5, 2}}, 1);
  EXPECT_EQ(found.value, 2);
  EXPECT_TRUE(std::isnan(found.low));
}

}  // namespace
}  // namespace epiweave
