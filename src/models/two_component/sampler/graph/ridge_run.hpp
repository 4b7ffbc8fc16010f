#pragma once

// A move along the ridge on which migration times the number of edges is constant.
//
// Under the surrogate, the log-likelihood is P m - Q m^2 / 2 in migration m, where an edge
// changes P and Q in a few operations. The run makes many steps under that estimate. Each adds or
// deletes an edge, and rescales m by the change in its best value P / Q, with that factor as the
// Jacobian; or moves m alone. Every step is reversible for the estimated posterior, and so is the
// run. One exact evaluation then accepts or rejects it whole, on the exact gain over the estimated
// one (Liu's 2001 surrogate transition method, 9.4.3).

#include "models/two_component/sampler/graph/edge_proposals.hpp"

namespace epiweave::two_component {

class RidgeRun {
 public:
  void apply(Workspace& work, const EdgeSurrogate& surrogate, const NeighbourProposal& proposal);
  const MoveTally& tally() const { return tally_; }
  void archive(Archive& archive) { archive(length_, tally_); }

 private:
  double length_ = tuning::kFirstRidgeSteps;
  MoveTally tally_{"ridge"};
};

}  // namespace epiweave::two_component
