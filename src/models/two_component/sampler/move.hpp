#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "mcmc/random.hpp"
#include "mcmc/stage.hpp"
#include "models/two_component/likelihood/likelihood.hpp"
#include "models/two_component/model/edge_prior.hpp"

namespace epiweave::two_component {

/// What moves work on. Between moves, the likelihood and the edge prior agree with the state.
struct Workspace {
  Workspace(const Spec& model, State start, Random stream);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Call after changing the parameters.
  void sync();
  /// Call after changing anything else in the state.
  void reset();
  /// A Metropolis-Hastings step to `proposed`, which may differ in anything but the edge prior's
  /// coefficients. `log_hastings` includes any Jacobian. `decide` is given the log
  /// acceptance ratio.
  bool attempt(Parameters proposed, double log_hastings, const std::function<bool(double)>& decide);
  /// The log-likelihood gain of another lambda, from only the times at which it differs.
  double gain(const LambdaPath& proposed);
  void set_lambda(LambdaPath path);
  double log_posterior() const;

  /// Whether warm-up still holds a block at its dispersed start, while the graph takes shape. Let
  /// go at once, migration would fall to 0, where the data no longer guide the graph. And
  /// import_coefficient would take over the large units' levels, which freezes them with too few
  /// edges.
  bool holding(Block block) const {
    if (!spec.infer_graph) return false;
    if (block == kMigration) return stage.step < stage.warmup / 20;
    return block == kImportCoefficient && !spec.published && stage.step < stage.warmup * 2 / 5;
  }

  const Spec& spec;
  State state;
  Likelihood likelihood;
  EdgePrior edge_prior;
  Random random;
  Stage stage;
  double final_power = 1;  ///< Of the likelihood, once annealing is over.
};

/// A transition that keeps the posterior, once warm-up is over.
class Move {
 public:
  virtual ~Move() = default;
  virtual void apply(Workspace& work) = 0;
  /// The factor by which a cycle that holds this move should multiply its repeats. It may not
  /// depend on anything that the cycle changes after warm-up.
  virtual int pace(const Workspace& /*work*/) const { return 1; }
  virtual std::vector<MoveTally> tallies() const = 0;
  virtual void archive(Archive& archive) = 0;
};

using MovePointer = std::unique_ptr<Move>;
using Moves = std::vector<MovePointer>;

/// Counts a proposal made after warm-up, and passes its outcome on.
inline bool tallied(MoveTally& tally, const Stage& stage, bool accepted) {
  if (!stage.warming()) {
    tally.proposed += 1;
    tally.accepted += accepted ? 1 : 0;
  }
  return accepted;
}

/// The weight of the newest value in a mean over roughly the last quarter of `count` values.
inline double forgetting(double count) {
  return 4 / (count + 3);
}

}  // namespace epiweave::two_component
