#pragma once

#include <functional>

#include "mcmc/random.hpp"
#include "mcmc/stage.hpp"
#include "models/two_component/likelihood/likelihood.hpp"
#include "models/two_component/model/edge_prior.hpp"
#include "models/two_component/model/shock_record.hpp"
#include "models/two_component/sampler/plan.hpp"

namespace epiweave::two_component {

class LocalShocks;
class NationalCompensation;

/// What moves work on. Between moves, the likelihood and the edge prior agree with the state.
struct Workspace {
  Workspace(const Spec& model, State start, Random stream);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Call after changing the parameters.
  void sync();
  /// Call after changing the shocks, and perhaps the parameters.
  void sync_shocks();
  /// Call after changing anything else in the state.
  void reset();
  /// A Metropolis-Hastings step to `proposed`, which may differ in anything but the edge prior's
  /// coefficients. `log_hastings` includes any Jacobian. `decide` is given the log
  /// acceptance ratio.
  bool attempt(Parameters proposed, double log_hastings, const std::function<bool(double)>& decide);
  /// What another lambda gains beside its prior: in log-likelihood, from only the times at which it
  /// differs, and in `lambda_weight`.
  double gain(const LambdaPath& proposed);
  /// Those of `compensation`; without one, null and 0.
  const LinearMeans* lambda_means() const;
  double lambda_weight(const LambdaPath& path) const;
  void set_lambda(LambdaPath path);
  double log_posterior() const;

  /// Whether the shocks are still growing from 0, so that the counts say nothing true of the
  /// scatter that is left.
  bool young_field() const;
  /// Whether warm-up still holds a block at its start. tuning.hpp says why, and for how long.
  bool holding(Block block) const;

  const Spec& spec;
  State state;
  Likelihood likelihood;
  EdgePrior edge_prior;
  Random random;
  Stage stage;
  ShockRecord shock_record;
  const NationalCompensation* compensation = nullptr;
  LocalShocks* local_shocks = nullptr;  ///< Only within `with_local_shocks`, and not at its start.
  double final_power = 1;               ///< Of the likelihood, once annealing is over.
};

}  // namespace epiweave::two_component
