#pragma once

// Attention goes where most cases were recorded, and changes what is recorded there (Mohler, 4.3).

#include <span>
#include <vector>

#include "mcmc/random.hpp"

namespace epiweave {

struct FeedbackSettings {
  /// Multiplies the recorded rate of the watched place: detection above 1, deterrence below.
  double factor = 2;
  int window = 10;  ///< The place with the most records in this many steps is watched in the next.
  int steps = 100;  ///< With attention, after one window without.
  std::size_t replicates = 200;
};

/// Each by replicate. The favourite is the place that is watched most often.
struct FeedbackOutcome {
  std::vector<double> moves;            ///< Of the attention, from one place to another.
  std::vector<double> favourite_share;  ///< Of the steps.
  /// The favourite's share of the records, over its share of the true rates. NaN without either.
  std::vector<double> bias;
};

/// Each replicate takes one of `rates`, the draws of each place's Poisson rate, as the truth.
FeedbackOutcome simulate_feedback(std::span<const std::vector<double>> rates,
                                  const FeedbackSettings& settings, Random& random);

}  // namespace epiweave
