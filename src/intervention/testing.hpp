#pragma once

// Sharing a daily budget of tests among places, as a bandit problem (Mohler, 4.4).

#include <cstdint>
#include <span>
#include <vector>

#include "mcmc/random.hpp"

namespace epiweave {

enum class TestingPolicy : std::uint8_t {
  kRandom,
  /// With probability epsilon a random place, and otherwise that with the highest share of
  /// positives so far, which is 0 for one not yet tested. Ties are broken at random.
  kEpsilonGreedy,
  /// The place that is highest in a draw from each one's Beta posterior. The prior is worth one
  /// positive test, and its mean is the share of positives in all places so far.
  kThompson,
  /// The place that is highest in a random one of the given draws. It never learns.
  kPosterior,
  /// The place that is truly highest: a ceiling for the others.
  kOracle,
};

struct TestingSettings {
  int tests = 100;  ///< A day.
  int batch = 10;   ///< Tests that go to one place together. Results arrive overnight.
  int days = 28;
  double epsilon = 0.1;
  std::size_t replicates = 200;
};

struct TestingOutcome {
  std::vector<double> found;  ///< Positive tests, by replicate.
  std::vector<double> share;  ///< Of all tests, by place.
};

/// Each replicate takes one of `prevalence`, the draws of each place's chance of a positive test,
/// as the truth. That does not change with time or with testing.
TestingOutcome simulate_testing(std::span<const std::vector<double>> prevalence,
                                TestingPolicy policy, const TestingSettings& settings,
                                Random& random);

}  // namespace epiweave
