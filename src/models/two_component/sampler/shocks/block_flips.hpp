#pragma once

// Flips that move their ends' UnitBlocks, with one exact test for many of them.
//
// Those keep a surrogate posterior, in which units are independent. In truth the mean of
// LocalShocks over units touches every count a little. A reversible series of steps on a surrogate
// is a valid proposal, whose acceptance ratio is the change in the surrogate's error (Liu 2001,
// section 9.4.3).
//
// As that mean changes, either the national shock follows it, or every unit's other shocks make up
// for it. The first disturbs the counts far less, unless the national shock is too tight to move.
// Both are shears, with a Jacobian of 1.

#include <span>
#include <vector>

#include "models/two_component/sampler/shocks/unit_blocks.hpp"

namespace epiweave::two_component {

/// Between `begin` and `finish`, nothing else in the workspace may change but the graph, which is
/// the caller's to keep up with the flips that are confirmed.
class BlockFlips {
 public:
  explicit BlockFlips(const Spec& spec);

  void begin(Workspace& work);
  /// Returns the log acceptance ratio of a flip or rewire, but for the graph's prior and the
  /// proposal, and makes it if that exceeds `threshold`. Threads may call it for distinct units.
  double attempt(Workspace& work, std::span<const UnitChange> ends, double threshold);
  /// After a reversible series of attempts, some of which succeeded: keeps or undoes them all.
  bool confirm(Workspace& work);
  void finish(Workspace& work) const;

 private:
  /// Sets `mean_` to the mean of LocalShocks over units, and returns its own mean.
  double set_mean(const LocalShocks& local);
  /// out = base + sign * what LocalShocks add to `rest_`.
  void add_local(const LocalShocks& local, const Grid& base, double sign, Grid& out) const;
  std::vector<double> national_of(const LocalShocks& local, const Grid& shocks) const;
  void place(Workspace& work);
  /// The log posterior less the surrogate's, up to a constant.
  double error(const Workspace& work) const;
  void undo(Workspace& work);

  const Spec& spec_;
  const ShockBasis& basis_;
  UnitBlocks blocks_;
  std::vector<Grid*> parts_;  ///< Of LocalShocks: the values, and any drifts.
  Grid rest_, mean_;
  double overall_ = 0;
  std::vector<double> precisions_;  ///< Of the national shock, by cosine.
  bool following_ = true, moved_ = false;

  // As of the last confirmation.
  double error_ = 0;
  std::vector<char> touched_;  ///< By unit: whether it has changed, and has a row in `before_`.
  std::vector<Grid> before_;
  std::vector<double> effects_;
};

}  // namespace epiweave::two_component
