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
  /// The correlation of successive values.
  double persistence() const {
    return 2 * step / (diagonal() + std::sqrt(level * (level + 4 * step)));
  }
};

/// A shock is its standardised value over sqrt(prior.diagonal() + weight * information[t]).
struct LocalRow {
  std::size_t length = 0;  ///< A multiple of kRowMultiple, with no padding.
  Autoregression prior;
  ConstRow information{};
  double weight = 1;
  bool with_log_prior = true;  ///< If false, `posterior_slopes` may leave out its logarithms.
};

struct LocalSlopes {
  double log_prior = 0;  ///< Of the standardised values, up to a function of step / level.
  /// The log posterior's derivatives by the logarithm of a factor on the prior's precision, and by
  /// that of `weight`.
  double log_precision = 0, log_information = 0;
};

/// A unit's counts, whose means at the shocks `start` are endemic * background + epidemic. A mean's
/// derivative by its shock is loading * scales * rising.
struct LocalCells {
  std::size_t length = 0;  ///< A multiple of kRowMultiple. The rows are 0 in the padding.
  ConstRow counts{}, background{}, rising{}, epidemic{}, start{}, scales{};
  double endemic = 1, loading = 1, overdispersion = 0;
  double power = 1;  ///< Of the likelihood.
};

/// An autoregression that is seen through white noise, and then through the log-likelihood
/// slope[t] x - information[t] x^2 / 2.
struct SeenSeries {
  Autoregression prior;
  std::size_t length = 0, seen = 0;  ///< Of the series, and of the rows, which is no more.
  ConstRow slope{}, information{};
  double noise = 0;  ///< Its variance.

  /// `smooth` takes times that are this far apart to be equal. If that depended on the rows, two
  /// that are nearly the same could have modes that are not.
  std::size_t reach() const {
    constexpr double kLeastCorrelation = 0.1;
    std::size_t gap = 1;
    for (double correlation = prior.persistence();
         correlation > kLeastCorrelation && gap <= kRowMultiple; correlation *= correlation)
      gap *= 2;
    return gap;
  }
  /// A little above the prior's, so that a random walk with no counts has a mode too.
  double level() const { return prior.level + 1e-3; }
};
/// `smooth` works in this many rows, each with kRowMultiple places before and after the series.
inline constexpr std::size_t kSmootherRows = 6;

struct LocalScales {
  double sum = 0;
  double log_sum = 0;  ///< The sum of their logarithms, up to a function of the prior's precision.
};

struct LocalKernels {
  void (*to_shocks)(const LocalRow& row, ConstRow standardised, Row shocks);
  void (*to_standardised)(const LocalRow& row, ConstRow shocks, Row standardised);
  /// Takes in `slopes` the log-likelihood's derivatives by the shocks, and leaves there the log
  /// posterior's by their standardised values.
  LocalSlopes (*posterior_slopes)(const LocalRow& row, ConstRow shocks, Row slopes);
  /// It repeats the ends itself.
  double (*log_prior)(Autoregression prior, std::size_t length, Row shocks);
  /// Stores the rows of a SeenSeries for a step of Fisher scoring. A count above its mean is given
  /// the information of one halfway between the two, so that an outbreak cannot make it overshoot.
  void (*score)(const LocalCells& cells, Row slope, Row information);
  /// Stores about the series' posterior mode. That takes a tridiagonal system, which parallel
  /// cyclic reduction (Hockney and Jesshope 1981) solves with no recursion along the row.
  void (*smooth)(const SeenSeries& series, Grid& scratch, Row mode);
  /// Stores 1 / sqrt(precision + information[t]), and the inverse of that.
  LocalScales (*scales)(double precision, ConstRow information, std::size_t length, Row scale,
                        Row root);
};

/// `target` is as for `kernels`.
const LocalKernels& local_kernels(Precision precision, const std::string& target = "auto");
const LocalKernels& plain_local_kernels(Precision precision);

}  // namespace epiweave
