#pragma once

// The inner loops of shocks that are an autoregression within one unit, along its times.

#include <cmath>
#include <string>

#include "kernels/grid.hpp"

namespace epiweave {

/// A first-order autoregression with reflecting ends. Its log density is minus half of: `level`
/// times the sum of the squared values, plus `step` times that of their squared differences.
///
/// A kernel that stores such a series repeats its ends in the places before and after it, and one
/// that needs the differences reads them there.
struct Autoregression {
  double level = 0, step = 0;

  /// The precision of a value given its neighbours.
  double diagonal() const { return level + 2 * step; }
  /// And given all that came before it.
  double innovation_precision() const {
    return (diagonal() + std::sqrt(level * (level + 4 * step))) / 2;
  }
};

/// A shock is its standardised value over sqrt(prior.diagonal() + weight * information[t]).
struct LocalRow {
  std::size_t length = 0;  ///< A multiple of kRowMultiple, with no padding.
  Autoregression prior;
  ConstRow information{};
  double weight = 1;
};

struct LocalSlopes {
  double log_prior = 0;  ///< Of the standardised values, up to a function of step / level.
  /// The log posterior's derivatives by the logarithm of a factor on the prior's precision, and by
  /// that of `weight`.
  double log_precision = 0, log_information = 0;
};

/// A unit's counts, whose means are endemic * background + epidemic. A mean's derivative by its
/// shock is loading * rising, and by the unit's effect its first term. Shocks are independent, with
/// mean 0.
struct LocalCells {
  std::size_t length = 0;  ///< A multiple of kRowMultiple. The rows are 0 in the padding.
  ConstRow counts{}, background{}, rising{}, epidemic{};
  double endemic = 1, loading = 1, overdispersion = 0;
  double power = 1;      ///< Of the likelihood.
  double precision = 1;  ///< Of a shock's prior.
};

/// A step of Fisher scoring takes each shock to `step` less `response` times the effect's step.
/// The others are the shock's variance there, its root, and the inverse of that.
struct ScoringRows {
  Row step, response, variance, scale, root;
};
/// The sums of those, and the effect's slope and information with the shocks integrated out.
struct LocalScoring {
  double step = 0, response = 0, variance = 0, scale = 0;
  double log_scale = 0;  ///< Up to a function of the prior's precision.
  double effect_slope = 0, effect_information = 0;
};

struct LocalKernels {
  void (*to_shocks)(const LocalRow& row, ConstRow standardised, Row shocks);
  void (*to_standardised)(const LocalRow& row, ConstRow shocks, Row standardised);
  /// Takes in `slopes` the log-likelihood's derivatives by the shocks, and leaves there the log
  /// posterior's by their standardised values.
  LocalSlopes (*posterior_slopes)(const LocalRow& row, ConstRow shocks, Row slopes);
  /// It repeats the ends itself.
  double (*log_prior)(Autoregression prior, std::size_t length, Row shocks);
  /// A count above its mean is given the information of one halfway between the two, so that an
  /// outbreak cannot make the step overshoot.
  LocalScoring (*score)(const LocalCells& cells, const ScoringRows& out);
};

/// `target` is as for `kernels`.
const LocalKernels& local_kernels(Precision precision, const std::string& target = "auto");
const LocalKernels& plain_local_kernels(Precision precision);

}  // namespace epiweave
