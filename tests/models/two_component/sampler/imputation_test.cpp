#include "models/two_component/sampler/imputation.hpp"

#include <cmath>
#include <numeric>

#include "models/two_component/fixtures.hpp"
#include "models/two_component/model.hpp"

namespace epiweave::two_component {
namespace {

Data table_with_gaps(std::size_t units, std::vector<double> counts) {
  Data data = ring_frame(units, counts.size() / units - 1);
  data.counts = std::move(counts);
  return data;
}

TEST(Censoring, BoundsFollowTheUnitAndThoseThatReport) {
  // Alone, the first unit is 6.5 / 3.5 and 1.5 / 3.5 of its usual; with the second, 4 / 4.5.
  const Spec spec(options_from("graph=none"),
                  table_with_gaps(3, {2, 1, NAN, 3, 0, NAN, 6, NAN, NAN, 1, NAN, NAN}));
  const double growth = (6.5 / 3.5) / (4 / 4.5);
  EXPECT_EQ(bounds_of_missing_counts(spec),
            (std::vector<double>{35, 35, std::floor(10 * growth), 35, 10, 35}));
}

TEST(Censoring, AGrowingGapFollowsTheDistributionThatIsCutAtItsBound) {
  constexpr std::size_t kGap = 6, kBound = 15;
  std::vector<double> counts{1, 0, 2};
  counts.resize(counts.size() + kGap, NAN);
  const TwoComponentModel model(
      options_from("graph=none fix=gamma=0,0,0 fix=lambda=1.5 fix=changepoints=none"),
      table_with_gaps(1, counts));
  std::vector<double> mass(kBound + 1);
  mass[2] = 1;
  for (std::size_t row = 0; row < kGap; ++row) {
    std::vector<double> next(mass.size());
    for (std::size_t from = 0; from <= kBound; ++from) {
      const double mean = 1 + 1.5 * static_cast<double>(from);
      double chance = mass[from] * std::exp(-mean);
      for (std::size_t to = 0; to <= kBound; ++to) {
        next[to] += chance;
        chance *= mean / static_cast<double>(to + 1);
      }
    }
    mass = std::move(next);
  }
  double mean = 0;
  for (std::size_t count = 0; count <= kBound; ++count)
    mean += static_cast<double>(count) * mass[count];
  mean /= std::accumulate(mass.begin(), mass.end(), 0.0);
  // Without the bound it would be 43.6.
  const DrawsInMemory draws = sample(model, 1, {100, 10000, 1});
  EXPECT_TRUE(mean_matches(trace(model, draws, "imputed", kGap - 1), mean));
}

}  // namespace
}  // namespace epiweave::two_component
