// Moves on the parameters of priors.
//
// Each gets a slice step given what it governs. The spread of unit effects also gets a step that
// rescales the effects with it, whose Jacobian is the factor to the power of effects + 1. The first
// mixes well where the data are strong, and the second where they are weak (Yu and Meng 2011).
//
// Time effects lie between the two cases. So each keeps its standard score under a normal
// approximation to its conditional posterior, which does not depend on the effects or their spread.
// The Jacobian then has the ratio of those posteriors' sds for each effect.

#include <cmath>

#include "mcmc/random_walk.hpp"
#include "mcmc/slice.hpp"
#include "models/common/bounds.hpp"
#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

/// Updates a block of one, given `log_governed` of the parameters.
template <class Governed>
void slice_scalar(Workspace& work, Block block, Slice& slice, Governed log_governed) {
  if (!work.spec.blocks[block].is_free()) return;
  const ScalarPrior& prior = work.spec.blocks[block].priors[0];
  double& value = work.state.parameters.values[block][0];
  const auto along = [&](double x) {
    const BoundedValue bounded = bounded_value(x, prior);
    value = bounded.value;
    return prior.log_density(value) + std::log(bounded.stretch) +
           log_governed(work.state.parameters);
  };
  value = bounded_value(slice.step(unbounded_value(value, prior), along, work.stage, work.random),
                        prior)
              .value;
}

/// The log-likelihood's slope and information where an effect is 0.
struct EffectEvidence {
  double slope = 0, information = 0;
};

std::vector<EffectEvidence> time_evidence(const Workspace& work) {
  const Likelihood& likelihood = work.likelihood;
  std::vector<EffectEvidence> evidence(work.spec.steps);
  if (work.spec.prior_only) return evidence;
  std::vector<double> undo = work.state.parameters.values[kTimeEffect];
  for (double& effect : undo) effect = std::exp(-effect);
  const Grid means = likelihood.means();
  for (std::size_t i = 0; i < work.spec.units; ++i) {
    for (std::size_t t = 0; t < evidence.size(); ++t) {
      const double mean = means.get(i, t) * undo[t];
      const double weight = likelihood.power() / (1 + likelihood.overdispersion({t + 1, i}) * mean);
      evidence[t].slope += weight * (likelihood.count(i, t + 1) - mean);
      evidence[t].information += weight * mean;
    }
  }
  return evidence;
}

class EffectSpreadMoves : public Move {
 public:
  explicit EffectSpreadMoves(const Spec& spec) : Move("effect_scale"), spec_(spec) {}

  void apply(Workspace& work) override {
    // Effects that start near 0 would pull their spread down with them.
    if (LearnedInformation::settling(work.stage)) return;
    for (std::size_t k = 0; k < kEffects.size(); ++k) {
      const Block effect = kEffects[k].effect, sd = kEffects[k].sd;
      if (work.holding(effect) || !work.spec.blocks[sd].is_free()) continue;
      slice_scalar(work, sd, slices_[k], [&](const Parameters& parameters) {
        return log_effect_prior(parameters.values[effect], parameters.scalar(sd));
      });
      // The slice step moves log sd by about 1 / sqrt(2 * effects). Far less is not worth a pass
      // over the counts.
      const auto effects = static_cast<double>(work.spec.blocks[effect].size);
      if (!work.stage.warming() && walks_[k].size() * std::sqrt(effects) < kLeastRescaling)
        continue;
      const std::vector<EffectEvidence> evidence =
          effect == kTimeEffect ? time_evidence(work)
                                : std::vector<EffectEvidence>(work.spec.blocks[effect].size);
      for (int turn = 0; turn < (effect == kTimeEffect ? kTimeTurns : 1); ++turn)
        rescale(work, k, evidence);
    }
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override {
    // Every stored run has the first three sets, whether or not its model does.
    const auto saved = [&](std::size_t k) { return k < 3 || spec_.has(kEffects[k].effect); };
    for (std::size_t k = 0; k < kEffects.size(); ++k) {
      if (saved(k)) archive(slices_[k]);
    }
    for (std::size_t k = 0; k < kEffects.size(); ++k) {
      if (saved(k)) archive(walks_[k]);
    }
    archive(tally_);
  }

 private:
  /// Each costs a tenth of a Hamiltonian path, and time_sd is the slowest where cases are rare.
  static constexpr int kTimeTurns = 3;
  static constexpr double kLeastRescaling = 0.4;

  void rescale(Workspace& work, std::size_t k, const std::vector<EffectEvidence>& evidence) {
    Parameters proposed = work.state.parameters;
    double& sd = proposed.values[kEffects[k].sd][0];
    std::vector<double>& effects = proposed.values[kEffects[k].effect];
    const double jump = walks_[k].jump(work.random), old_precision = 1 / (sd * sd);
    sd *= std::exp(jump);
    double log_jacobian = jump;
    for (std::size_t i = 0; i < effects.size(); ++i) {
      const auto [slope, information] = evidence[i];
      const double before = information + old_precision, after = information + 1 / (sd * sd);
      const double factor = std::sqrt(before / after);
      effects[i] = slope / after + factor * (effects[i] - slope / before);
      log_jacobian += std::log(factor);
    }
    work.attempt(std::move(proposed), log_jacobian, [&](double log_ratio) {
      return tallied(tally_, work.stage, walks_[k].accept(log_ratio, work.stage, work.random));
    });
  }

  const Spec& spec_;
  std::vector<Slice> slices_ = std::vector(kEffects.size(), Slice());
  std::vector<RandomWalk> walks_ = std::vector(kEffects.size(), RandomWalk(0.1));
  MoveTally tally_{"effect_scale"};
};

class LambdaHierarchyMove : public Move {
 public:
  LambdaHierarchyMove() : Move("lambda_hierarchy") {}

  void apply(Workspace& work) override {
    const auto levels = [&](const Parameters& parameters) {
      return log_path_prior(work.spec, parameters.lambda, level_prior(work.spec, parameters));
    };
    slice_scalar(work, kLambdaMean, mean_, levels);
    slice_scalar(work, kLambdaShape, shape_, levels);
    count(work, true);
  }
  void archive(Archive& archive) override { archive(mean_, shape_); }

 private:
  Slice mean_, shape_;
};

/// With the likelihood off, the prior is the conditional posterior: a Gibbs step.
class PriorGraphMove : public Move {
 public:
  PriorGraphMove() : Move("prior_graph") {}

  void apply(Workspace& work) override {
    const Parameters fresh = draw_parameters(work.spec, work.random);
    for (const Block block : {kEdgeDensity, kEdgeCoefficient}) {
      work.state.parameters.values[block] = fresh.values[block];
    }
    work.state.graph = draw_graph(work.spec, work.state.parameters, work.random);
    work.sync();
    count(work, true);
  }
};

}  // namespace

MovePointer effect_spread_moves(const Spec& spec) {
  const auto is_free = [&](const EffectBlocks& blocks) { return spec.blocks[blocks.sd].is_free(); };
  return std::ranges::any_of(kEffects, is_free) ? std::make_unique<EffectSpreadMoves>(spec)
                                                : nullptr;
}

MovePointer lambda_hierarchy_move(const Spec& spec) {
  return spec.has(kLambdaMean) ? std::make_unique<LambdaHierarchyMove>() : nullptr;
}

MovePointer prior_graph_move(const Spec& spec) {
  return spec.prior_only && spec.infer_graph ? std::make_unique<PriorGraphMove>() : nullptr;
}

}  // namespace epiweave::two_component
