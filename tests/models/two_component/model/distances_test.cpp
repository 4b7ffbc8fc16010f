#include "models/two_component/model/distances.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace epiweave::two_component {
namespace {

Data places(const char* across, const char* up, std::vector<double> x, std::vector<double> y) {
  Data data;
  data.units.resize(x.size());
  data.by_unit[across] = std::move(x);
  data.by_unit[up] = std::move(y);
  return data;
}

TEST(NearestUnits, AreFoundAcrossTheDateLineAndBesideAnUnknownPlace) {
  const Graph near =
      nearest_units(places("lon", "lat", {179, 170, -179, 169, NAN}, {0, 0, 0, 0, 0}), 1);
  EXPECT_EQ(near.edge_count(), 2U);
  EXPECT_TRUE(near.has_edge(0, 2));
  EXPECT_TRUE(near.has_edge(1, 3));
}

TEST(NearestUnits, NeedNoTableOfAllDistances) {
  constexpr int kUnits = 5001;
  std::vector<double> x(kUnits);
  for (int i = 0; i < kUnits; ++i) x[i] = i * i;
  const Graph near = nearest_units(places("x", "y", x, std::vector<double>(kUnits)), 1);
  EXPECT_EQ(near.edge_count(), kUnits - 1U);
  for (int i = 1; i < kUnits; ++i) ASSERT_TRUE(near.has_edge(i - 1, i));
}

}  // namespace
}  // namespace epiweave::two_component
