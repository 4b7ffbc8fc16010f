// Moves on the parameters of priors.
//
// Each gets a slice step given what it governs. The spread of unit effects also gets a step that
// rescales the effects with it, whose Jacobian is the factor to the power of units + 1. The first
// mixes well where the data are strong, and the second where they are weak (Yu and Meng 2011).
//
// The coefficients of the edge prior are a logistic regression on the current graph.

#include <cmath>

#include "base/special.hpp"
#include "mcmc/hamiltonian.hpp"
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

class EffectSpreadMoves : public Move {
 public:
  EffectSpreadMoves() : Move("effect_scale") {}

  void apply(Workspace& work) override {
    // Effects that start near 0 would pull their spread down with them.
    if (LearnedInformation::settling(work.stage)) return;
    for (std::size_t k = 0; k < kEffects.size(); ++k) {
      const Block effect = kEffects[k].effect, sd = kEffects[k].sd;
      if (!work.spec.blocks[sd].is_free()) continue;
      slice_scalar(work, sd, slices_[k], [&](const Parameters& parameters) {
        return log_effect_prior(parameters.values[effect], parameters.scalar(sd));
      });
      Parameters proposed = work.state.parameters;
      const double jump = walks_[k].jump(work.random), factor = std::exp(jump);
      proposed.values[sd][0] *= factor;
      for (double& value : proposed.values[effect]) value *= factor;
      work.attempt(std::move(proposed), jump * static_cast<double>(work.spec.units + 1),
                   [&](double log_ratio) {
                     return tallied(tally_, work.stage,
                                    walks_[k].accept(log_ratio, work.stage, work.random));
                   });
    }
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override { archive(slices_, walks_, tally_); }

 private:
  std::array<Slice, kEffects.size()> slices_{Slice(), Slice(), Slice()};
  std::array<RandomWalk, kEffects.size()> walks_{RandomWalk(0.1), RandomWalk(0.1), RandomWalk(0.1)};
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

class EdgeCoefficientMove : public Move {
 public:
  explicit EdgeCoefficientMove(const Spec& spec) : Move("edge_coefficients") {
    if (spec.blocks[kEdgeDensity].is_free()) free_.emplace_back(kEdgeDensity, 0);
    for (std::size_t k = 0; k < spec.blocks[kEdgeCoefficient].size; ++k) {
      if (spec.blocks[kEdgeCoefficient].is_free(k)) free_.emplace_back(kEdgeCoefficient, k);
    }
  }

  void apply(Workspace& work) override {
    const std::vector<double> statistics = work.edge_prior.statistics(work.state.graph);
    Parameters at = work.state.parameters;
    const Hamiltonian::Density density = [&](auto x, auto gradient) {
      return log_density(work, statistics, at, x, gradient);
    };
    std::vector<double> x;
    for (const auto& [block, k] : free_) {
      x.push_back(unbounded_value(at.values[block][k], work.spec.blocks[block].priors[k]));
    }
    if (information_.due(work.stage)) {
      ArrowMatrix seen(x.size(), 0, 0);
      differentiate(x, density, seen);
      information_.learn(seen, work.stage);
    }
    const ArrowMetric metric(information_.mean(), tuning::kLeastInformation);
    if (LearnedInformation::settling(work.stage)) {
      climb(x, density, metric);
      std::vector<double> ignored(x.size());
      density(x, ignored);
      work.state.parameters = at;
    } else if (sampler_.step(x, density, metric, work.stage, work.random)) {
      work.state.parameters = at;
    }
    work.sync();
  }
  std::vector<MoveTally> tallies() const override { return {sampler_.tally("edge_coefficients")}; }
  void archive(Archive& archive) override { archive(information_, sampler_); }

 private:
  /// Leaves `at` at `x`.
  double log_density(Workspace& work, const std::vector<double>& statistics, Parameters& at,
                     std::span<const double> x, std::span<double> gradient) const {
    std::vector<BoundedValue> bounded;
    for (const auto& [block, k] : free_) {
      bounded.push_back(bounded_value(x[bounded.size()], work.spec.blocks[block].priors[k]));
      at.values[block][k] = bounded.back().value;
    }
    work.edge_prior.update(at);
    double sum = work.edge_prior.log_probability(statistics);
    const std::vector<double> slopes = work.edge_prior.slopes(statistics);
    for (std::size_t place = 0; place < x.size(); ++place) {
      const auto [block, k] = free_[place];
      const auto [value, stretch, log_stretch_slope] = bounded[place];
      const ScalarPrior& prior = work.spec.blocks[block].priors[k];
      const double slope =
          block == kEdgeDensity ? slopes[0] / (value * (1 - value)) : slopes[k + 1];
      sum += prior.log_density(value) + std::log(stretch);
      gradient[place] = (slope + prior.slope(value)) * stretch + log_stretch_slope;
    }
    return sum;
  }

  std::vector<std::pair<Block, std::size_t>> free_;
  LearnedInformation information_;
  Hamiltonian sampler_;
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
  return std::ranges::any_of(kEffects, is_free) ? std::make_unique<EffectSpreadMoves>() : nullptr;
}

MovePointer lambda_hierarchy_move(const Spec& spec) {
  return spec.has(kLambdaMean) ? std::make_unique<LambdaHierarchyMove>() : nullptr;
}

MovePointer edge_coefficient_move(const Spec& spec) {
  const bool any = spec.blocks[kEdgeDensity].is_free() || spec.blocks[kEdgeCoefficient].any_free();
  return any ? std::make_unique<EdgeCoefficientMove>(spec) : nullptr;
}

MovePointer prior_graph_move(const Spec& spec) {
  return spec.prior_only && spec.infer_graph ? std::make_unique<PriorGraphMove>() : nullptr;
}

}  // namespace epiweave::two_component
