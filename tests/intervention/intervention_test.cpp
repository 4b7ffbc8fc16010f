#include <gtest/gtest.h>

#include <cmath>

#include "intervention/targeting.hpp"
#include "intervention/thresholds.hpp"

namespace epiweave {
namespace {

SparseMatrix random_matrix(Random& random) {
  SparseMatrix matrix{2 + static_cast<int>(random.below(7)), {}};
  for (int from = 0; from < matrix.size; ++from) {
    for (int to = 0; to < matrix.size; ++to) {
      if (random.bernoulli(0.35)) matrix.entries.push_back({from, to, 1.2 * random.uniform()});
    }
  }
  return matrix;
}

TEST(Thresholds, TheCutIsTheLeastThatStopsGrowth) {
  Random random(1);
  int crossings = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const SparseMatrix matrix = random_matrix(random);
    const ChosenRates rates{random.bernoulli(0.5), random.bernoulli(0.5), {{0, ChosenRates::kAny}}};
    const auto growth = [&](double cut) {
      return dominant_eigenvalue(with_cut(matrix, rates, cut));
    };
    const double cut = cut_to_stop_growth(matrix, rates);
    if (std::isinf(cut)) {
      EXPECT_GT(growth(1), 1);
    } else if (cut == 0) {
      EXPECT_LE(growth(0), 1);
    } else {
      EXPECT_NEAR(growth(cut), 1, 1e-7);
      ++crossings;
    }
  }
  EXPECT_GT(crossings, 50);
}

TEST(Thresholds, ADipBelowOneIsNotExtinction) {
  // From 0.5 adults the totals are 0.5, 50, 0.25, 25 and so on, and the last of 1 or more is 1.56.
  EXPECT_EQ(steps_to_extinction({2, {{0, 1, 100}, {1, 0, 0.005}}}, {0.5, 0}), 12);
}

TEST(Targeting, NoSinglePlaceBeatsTheFirstChoice) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const SparseMatrix matrix = random_matrix(random);
    const PlaceAction action{
        trial % 2 == 0 ? PlaceAction::Kind::kClose : PlaceAction::Kind::kVaccinate, 0.8};
    const TargetingOutcome outcome = target_places({&matrix, 1}, action, 2, 2, random);
    EXPECT_NE(outcome.places[0], outcome.places[1]);
    for (int place = 0; place < matrix.size; ++place) {
      EXPECT_LE(outcome.best[0][0],
                dominant_eigenvalue(with_action(matrix, action, {&place, 1})) + 1e-8);
    }
  }
}

}  // namespace
}  // namespace epiweave
