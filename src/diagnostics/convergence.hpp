#pragma once

// Convergence diagnostics after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), equal to
// those of R's `posterior`. A figure is NaN where it is undefined: for a constant, for draws that
// are not all finite, and for chains that are too short.

#include <cmath>
#include <cstddef>
#include <vector>

namespace epiweave {

/// The draws of one quantity, as [chain][draw]. All chains have the same length.
using ChainDraws = std::vector<std::vector<double>>;

/// Each half of a chain needs three draws for its autocorrelation to be defined.
inline constexpr std::size_t kFewestDraws = 6;

/// The larger of the rank-normalised split R-hats of the draws and of the folded draws.
double rhat(const ChainDraws& chains);
double ess_bulk(const ChainDraws& chains);
/// The smaller of the effective sample sizes for the 5% and the 95% quantile.
double ess_tail(const ChainDraws& chains);
/// The effective sample size for the mean.
double ess_mean(const ChainDraws& chains);
/// The variogram estimate of Gelman et al. (2013, section 11.5), which the thesis uses.
double ess_classic(const ChainDraws& chains);
/// The Monte Carlo standard error of the mean.
double mcse_mean(const ChainDraws& chains);

/// The draws of all chains in increasing order. None may be NaN, here or in `pooled_ranks`.
std::vector<double> pooled_sorted(const ChainDraws& chains);
/// Ranks from 1 over all chains together. Tied draws share their mean rank.
ChainDraws pooled_ranks(const ChainDraws& chains);

struct Goal {
  double ess = 400;  ///< Bulk.
  double rhat = 1.01;
};

/// What a stop rule or a verdict needs to know of one quantity.
struct Mixing {
  /// As `rhat`, but defined where only the folded draws are constant, as for an even split
  /// between two values.
  double rhat = NAN;
  double ess_bulk = NAN;
  /// Every draw of every chain has the same finite value, and the chains are not too short.
  bool constant = false;
  /// The chains that never moved, of a quantity that is not constant.
  std::vector<std::size_t> still_chains{};
  /// No chain moved, and they stand at different values.
  bool stuck = false;

  /// A constant meets every goal. Stuck chains and undefined figures meet none.
  bool meets(const Goal& goal) const {
    return constant || (!stuck && rhat <= goal.rhat && ess_bulk >= goal.ess);
  }
};

Mixing mixing(const ChainDraws& chains);

inline bool meets_goal(const ChainDraws& chains, const Goal& goal) {
  return mixing(chains).meets(goal);
}

}  // namespace epiweave
