#pragma once

// Tolerances from the Monte Carlo error. A test program that uses this links ew_diagnostics.
//
//     EXPECT_TRUE(mean_matches(draws, 0.5));

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "diagnostics/convergence.hpp"
#include "diagnostics/intervals.hpp"

namespace epiweave {

/// Whether the mean of the draws is within `errors` Monte Carlo standard errors of `expected`.
/// Chains that mix too poorly for that error to be trusted fail, since their wide error would let
/// any value pass. Constant draws must equal `expected`.
inline testing::AssertionResult mean_matches(const ChainDraws& chains, double expected,
                                             double errors = 4) {
  constexpr double kLeastEss = 50;
  std::vector<double> means;
  for (const auto& chain : chains) means.push_back(sample_mean(chain));
  const double mean = sample_mean(means);
  const double ess = ess_mean(chains);
  const double error = mcse_mean(chains);
  const bool matches = std::isnan(ess)
                           ? mixing(chains).constant && std::abs(mean - expected) < 1e-12
                           : ess >= kLeastEss && std::abs(mean - expected) <= errors * error;
  return testing::AssertionResult(matches)
         << "mean " << mean << ", expected " << expected << " within " << errors << " x " << error
         << "; ESS " << ess << " (at least " << kLeastEss << " needed)";
}

inline testing::AssertionResult mean_matches(const std::vector<double>& chain, double expected,
                                             double errors = 4) {
  return mean_matches(ChainDraws{chain}, expected, errors);
}

}  // namespace epiweave
