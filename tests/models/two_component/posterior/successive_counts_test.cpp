#include "models/two_component/posterior/successive_counts.hpp"

#include "kernels/kernels.hpp"
#include "support/monte_carlo.hpp"

namespace epiweave::two_component {
namespace {

TEST(SuccessiveCounts, HasTheLogMassOfACellWhateverCameBefore) {
  Random random(1);
  SuccessiveCounts law;
  double overdispersion = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    if (trial % 200 == 199) overdispersion = trial % 3 == 0 ? 0 : std::exp(random.uniform(-15, 3));
    const double mean = trial % 50 == 0 ? 0 : std::exp(random.uniform(-6, 6));
    const auto count = static_cast<double>(random.below(trial % 2 == 0 ? 5 : 90));
    law.set(mean, overdispersion);
    const double expected = cell_log_mass(count, mean, overdispersion);
    ASSERT_NEAR(law.log_mass(count), expected, 1e-10 * (1 + std::abs(expected))) << trial;
  }
}

TEST(SuccessiveCounts, DrawsFromThatMass) {
  Random random(2);
  SuccessiveCounts law;
  for (const double mean : {0.2, 3.0, 40.0}) {
    for (const double overdispersion : {0.0, 0.1, 2.0}) {
      law.set(mean, overdispersion);
      std::vector<double> counts, squares, hits;
      for (int draw = 0; draw < 10000; ++draw) {
        counts.push_back(law.draw(random));
        squares.push_back(std::pow(counts.back() - mean, 2));
        hits.push_back(counts.back() == std::floor(mean) ? 1 : 0);
      }
      EXPECT_TRUE(mean_matches(counts, mean));
      EXPECT_TRUE(mean_matches(squares, mean * (1 + overdispersion * mean)));
      EXPECT_TRUE(mean_matches(hits, std::exp(law.log_mass(std::floor(mean)))));
    }
  }
}

}  // namespace
}  // namespace epiweave::two_component
