#include "models/two_component/sampler/workspace.hpp"

#include <algorithm>
#include <cmath>

#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/shocks/compensation.hpp"

namespace epiweave::two_component {

Workspace::Workspace(const Spec& model, State start, Random stream)
    : spec(model),
      state(std::move(start)),
      likelihood(spec, state),
      edge_prior(spec),
      random(stream) {
  edge_prior.update(state.parameters);
}

void Workspace::sync() {
  likelihood.update(state.parameters, state.graph);
  edge_prior.update(state.parameters);
}

void Workspace::sync_shocks() {
  spec.shocks->write(state.shocks, likelihood.change_shocks());
  sync();
}

void Workspace::reset() {
  likelihood.reset(state);
  edge_prior.update(state.parameters);
}

bool Workspace::attempt(Parameters proposed, double log_hastings,
                        const std::function<bool(double)>& decide) {
  const double log_ratio =
      log_prior(spec, proposed) - log_prior(spec, state.parameters) + log_hastings;
  if (!std::isfinite(log_ratio)) return decide(kImpossible);
  const double before = likelihood.total();
  std::vector<double> fits = likelihood.fits();
  likelihood.update(proposed, state.graph);
  if (decide(log_ratio + likelihood.total() - before)) {
    state.parameters = std::move(proposed);
    return true;
  }
  sync();
  likelihood.restore_fits(std::move(fits));
  return false;
}

double Workspace::gain(const LambdaPath& proposed) {
  const std::vector<double> before = state.parameters.lambda.by_time(spec.steps);
  const std::vector<double> after = proposed.by_time(spec.steps);
  std::size_t first = 0, last = spec.steps;
  while (first < last && before[first] == after[first]) ++first;
  while (first < last && before[last - 1] == after[last - 1]) --last;
  double sum = lambda_weight(proposed) - lambda_weight(state.parameters.lambda);
  if (!std::isfinite(sum)) return kImpossible;
  const std::vector<double> gains = likelihood.gain_by_time(after, first, last, lambda_means());
  for (std::size_t t = first; t < last; ++t) sum += gains[t];
  return sum;
}

const LinearMeans* Workspace::lambda_means() const {
  return compensation == nullptr ? nullptr : &compensation->means();
}

double Workspace::lambda_weight(const LambdaPath& path) const {
  return compensation == nullptr ? 0 : compensation->log_weight(path.by_time(spec.steps));
}

double Workspace::log_posterior() const {
  const double sum = likelihood.total() + log_prior(spec, state.parameters);
  if (!spec.infer_graph) return sum;
  return sum + edge_prior.log_probability(edge_prior.statistics(state.graph));
}

bool Workspace::young_field() const {
  return spec.shocks && !spec.prior_only &&
         stage.step < std::min(stage.warmup / 3, tuning::kYoungFieldSteps);
}

bool Workspace::holding(Block block) const {
  switch (block) {
    case kMigration:
      return spec.infer_graph && stage.step < stage.warmup * tuning::kHoldMigrationPercent / 100;
    case kImportCoefficient:
      return spec.infer_graph && !spec.published && !spec.shocks &&
             stage.step < stage.warmup * tuning::kHoldImportPercent / 100;
    case kEdgeDensity:
      return spec.shocks && stage.step < std::min(stage.warmup / 4, tuning::kHeldEdgePriorSteps);
    case kSteadyShare:
    case kShockPower:
    case kIncidencePower:
    case kEdgeWeight:
    case kOverdispersion:
    case kDispersionEffect:
      return young_field();
    default:
      return false;
  }
}

void Workspace::set_lambda(LambdaPath path) {
  state.parameters.lambda = std::move(path);
  sync();
}

}  // namespace epiweave::two_component
