// Parallel tempering of a surrogate: a way between graphs that no short series of edge changes
// joins. Its tally is named "ladder".
//
// In a large outbreak all units' counts grow in step, and they constrain the sum over each unit's
// neighbours so tightly that every single change is refused. The chain therefore carries replicas
// of the graph. Each samples a GraphRegression, blurred a little more than the one before, and
// neighbouring replicas exchange graphs. A flip there costs nanoseconds, and in the hottest replica
// nothing blocks it.
//
// Where nothing blocks single changes there is one replica, unblurred. Its many cheap flips follow
// the ridge on which migration times the number of edges is constant.
//
// The chain itself exchanges with the coldest, on the exact likelihood. Each level of lambda is
// rescaled so that its segment expects as many cases as before; those factors, and the stretch from
// migration to strength, are the Jacobian. The target is the exact posterior times the replicas'
// own densities, which warm-up fixes, so a poor regression costs only speed.

#include <cmath>

#include "models/two_component/sampler/graph/graph_regression.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

/// Rescales each level for a change of graph and migration, and returns the log Jacobian.
double keep_expected_cases(const Workspace& work, State& next) {
  const Rates& rates = work.likelihood.rates();
  LambdaPath& path = next.parameters.lambda;
  std::vector<double> before(path.levels.size(), 1), after = before;
  for (int j = 0; j < next.graph.nodes(); ++j) {
    const auto reach = [&](const State& state) {
      double sum = 0;
      for (const int i : state.graph.neighbours(j)) sum += rates.receptive[i];
      return rates.local[j] + state.parameters.scalar(kMigration) * sum;
    };
    const double old_reach = reach(work.state), new_reach = reach(next);
    for (std::size_t k = 0; k < path.levels.size(); ++k) {
      double cases = 0;
      for (std::size_t t = path.start(k); t < path.end(k, work.spec.steps); ++t)
        cases += rates.season[t] * work.likelihood.past(j, t + 1);
      before[k] += old_reach * cases;
      after[k] += new_reach * cases;
    }
  }
  double log_jacobian = 0;
  for (std::size_t k = 0; k < path.levels.size(); ++k) {
    path.levels[k] *= before[k] / after[k];
    log_jacobian += std::log(before[k] / after[k]);
  }
  return log_jacobian;
}

class SurrogateTempering : public Move {
 public:
  SurrogateTempering(const Spec& spec, bool always)
      : Move("ladder"),
        strength_prior_(spec.blocks[kMigration].is_free() ? spec.blocks[kMigration].priors.data()
                                                          : nullptr),
        always_(always) {}

  void apply(Workspace& work) override {
    const Stage& stage = work.stage;
    const bool searching = stage.step < stage.warmup * tuning::kAdaptationPercent / 100;
    if (searching) learn(work);
    if (replicas_.empty()) return;
    for (int round = 0;
         round < (searching ? tuning::kSearchingReplicaSweeps : tuning::kReplicaSweeps); ++round)
      sweep_replicas(round % 2, work.random);
    if (searching && replicas_.size() > 1) {
      follow_the_better(work);
    } else {
      tallied(tally_, stage, trade(work));
    }
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override {
    archive(regression_, prior_, variances_, graphs_, migration_, tally_);
    if (archive.restoring()) build_replicas();
  }

 private:
  void learn(const Workspace& work) {
    const double migration = work.likelihood.rates().migration;
    migration_ += tuning::kMigrationMeanWeight * (migration - migration_);
    if ((work.stage.step + 1) %
            std::max<std::size_t>(work.stage.warmup / tuning::kTemperingUpdates, 1) !=
        0)
      return;

    // What one wrong edge would cost in log-likelihood.
    const auto units = static_cast<double>(work.spec.units);
    const double curvature = GraphRegression::typical_curvature(work);
    const double barrier =
        curvature * std::pow(std::max(migration_, tuning::kLeastBarrierMigration), 2) / (units - 1);
    variances_.clear();
    if (barrier < 1e12) {
      regression_ = GraphRegression(work);
      prior_ = BitGraphPrior::of(work);
      variances_.push_back(0);
      // Each further replica divides the curvature by the same factor.
      const double span = std::log(std::max(barrier * (units - 1) / tuning::kHottestBarrier, 2.0));
      const double hottest = std::min<double>(
          std::ceil(span * std::sqrt(units) / tuning::kReplicaSpacing), tuning::kMostReplicas - 1);
      for (int k = 1; k <= hottest && (always_ || barrier > tuning::kBlockingBarrier); ++k)
        variances_.push_back(std::expm1(span * k / hottest) / std::max(curvature, 1.0));
      BitGraph own = BitGraph::of(work.state.graph, migration);
      graphs_.resize(variances_.size(), graphs_.empty() ? own : graphs_.back());
    }
    build_replicas();
    // A mode that only one replica has found would leave the chain on a worse one half the time.
    for (std::size_t k = 1; k <= replicas_.size() / 3; ++k) {
      if (log_density(k, graphs_[0]) > log_density(k, graphs_[k]) + tuning::kFarBetter)
        graphs_[k] = graphs_[0];
    }
  }

  void build_replicas() {
    replicas_.clear();
    for (const double variance : variances_) replicas_.push_back(regression_.blurred(variance));
  }

  double log_density(std::size_t replica, const BitGraph& sample) const {
    return replicas_[replica].log_likelihood(sample) + prior_.log_probability(sample.graph()) +
           (strength_prior_ != nullptr ? strength_prior_->log_density(sample.strength) : 0);
  }

  BitGraph bit_graph_of(const State& state) const {
    return BitGraph::of(state.graph,
                        regression_.strength(state.graph, state.parameters.scalar(kMigration)));
  }

  void sweep_replicas(std::size_t first, Random& random) {
    for (std::size_t k = 0; k < replicas_.size(); ++k)
      replicas_[k].sweep(graphs_[k], prior_, strength_prior_, replicas_.size() == 1, random);
    for (std::size_t k = first; k + 1 < replicas_.size(); k += 2) {
      BitGraph &low = graphs_[k], &high = graphs_[k + 1];
      if (random.accept(replicas_[k].log_likelihood(high) - replicas_[k].log_likelihood(low) +
                        replicas_[k + 1].log_likelihood(low) -
                        replicas_[k + 1].log_likelihood(high)))
        std::swap(low, high);
    }
  }

  /// Warm-up need not be reversible, so a far better graph is copied and not traded.
  void follow_the_better(Workspace& work) {
    const BitGraph own = bit_graph_of(work.state);
    const double lead = log_density(0, graphs_[0]) - log_density(0, own);
    if (lead < -tuning::kFarBetter) {
      graphs_[0] = own;
    } else if (lead > tuning::kFarBetter) {
      const BitGraph better = graphs_[0];
      trade(work, INFINITY);
      graphs_[0] = better;
    } else {
      trade(work);
    }
  }

  bool trade(Workspace& work, double favour = 0) {
    BitGraph own = bit_graph_of(work.state);
    State other = work.state;
    other.graph = graphs_[0].graph();
    const double migration = regression_.migration(other.graph, graphs_[0].strength);
    other.parameters.values[kMigration][0] = migration;
    if (strength_prior_ != nullptr && !std::isfinite(strength_prior_->log_density(migration)))
      return false;
    const double stretch =
        regression_.stretch(work.state.graph, work.state.parameters.scalar(kMigration)) /
        regression_.stretch(other.graph, migration);
    const double known = log_density(0, own) - log_density(0, graphs_[0]) + std::log(stretch) +
                         (work.spec.fixed_levels ? 0 : keep_expected_cases(work, other)) -
                         work.log_posterior();
    const auto exchange = [&] {
      std::swap(work.state, other);
      work.likelihood.replace_graph(work.state.parameters, work.state.graph);
    };
    exchange();
    if (!work.random.accept(known + work.log_posterior() + favour)) {
      exchange();
      return false;
    }
    graphs_[0] = std::move(own);
    return true;
  }

  const ScalarPrior* strength_prior_;
  bool always_;
  GraphRegression regression_;
  BitGraphPrior prior_;
  std::vector<double> variances_;  ///< By which each replica is blurred.
  std::vector<QuadraticSurrogate> replicas_;
  std::vector<BitGraph> graphs_;
  double migration_ = 0;  ///< A running mean.
  MoveTally tally_{"ladder"};
};

}  // namespace

MovePointer surrogate_tempering_move(const Spec& spec, bool always) {
  if (!spec.infer_graph || spec.units < 2 || spec.units > tuning::kMostTemperedUnits)
    return nullptr;
  return std::make_unique<SurrogateTempering>(spec, always);
}

}  // namespace epiweave::two_component
