// A way between graphs that no short series of edge changes joins.
//
// In a large outbreak all units' counts grow in step, and they pin the sum over each unit's
// neighbours so tightly that every single change is refused. The chain therefore carries a ladder
// of spare graphs. Each rung samples a GraphRegression, blurred a little more than the one below,
// and next rungs trade graphs (replica exchange). A flip there costs nanoseconds, and on the top
// rung nothing blocks it.
//
// The chain itself trades with the bottom rung, on the exact likelihood. Each level of lambda is
// rescaled so that its segment expects as many cases as before; those factors, and the stretch from
// migration to strength, are the Jacobian. The target is the exact posterior times the rungs' own
// densities, which warm-up fixes, so a poor regression costs only speed.

#include <cmath>

#include "models/two_component/sampler/graph/graph_regression.hpp"
#include "models/two_component/sampler/moves.hpp"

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

class LadderMove : public Move {
 public:
  LadderMove(const Spec& spec, bool always)
      : strength_prior_(spec.blocks[kMigration].is_free() ? spec.blocks[kMigration].priors.data()
                                                          : nullptr),
        always_(always) {}

  void apply(Workspace& work) override {
    const Stage& stage = work.stage;
    const bool searching = stage.step < stage.warmup * 9 / 10;
    if (searching) learn(work);
    if (rungs_.empty()) return;
    for (int round = 0; round < (searching ? 14 : 10); ++round) climb(round % 2, work.random);
    if (searching) {
      follow_the_better(work);
    } else {
      tallied(tally_, stage, trade(work));
    }
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override {
    archive(regression_, prior_, variances_, wirings_, migration_, tally_);
    if (archive.restoring()) build_rungs();
  }

 private:
  /// A gap in log density that chance does not explain.
  static constexpr double kFarBetter = 12;

  void learn(const Workspace& work) {
    constexpr std::size_t kLooks = 20, kMostRungs = 24;
    constexpr double kBlocking = 15;
    const double migration = work.likelihood.rates().migration;
    migration_ += 0.05 * (migration - migration_);
    if ((work.stage.step + 1) % std::max<std::size_t>(work.stage.warmup / kLooks, 1) != 0) return;

    // What one wrong edge would cost in log-likelihood.
    const auto units = static_cast<double>(work.spec.units);
    const double stiffness = GraphRegression::stiffness(work);
    const double barrier = stiffness * std::pow(std::max(migration_, 0.1), 2) / (units - 1);
    variances_.clear();
    if (always_ || (barrier > kBlocking && barrier < 1e12)) {
      regression_ = GraphRegression(work);
      prior_ = WiringPrior::of(work);
      // Each rung divides the stiffness by one factor, until a typical flip is easy. Trades
      // stay likely if the log of that factor shrinks with the root of the number of units.
      const double span = std::log(std::max(barrier * (units - 1) / 8, 2.0));
      const double count =
          std::min<double>(std::ceil(span * std::sqrt(units) / 2.2), kMostRungs - 1);
      for (int k = 0; k <= count; ++k)
        variances_.push_back(std::expm1(span * k / count) / std::max(stiffness, 1.0));
      Wiring own = Wiring::of(work.state.graph, migration);
      wirings_.resize(variances_.size(), wirings_.empty() ? own : wirings_.back());
    }
    build_rungs();
    // A mode that only one rung has found would leave the chain on a worse one half the time.
    for (std::size_t k = 1; k <= rungs_.size() / 3; ++k) {
      if (log_density(k, wirings_[0]) > log_density(k, wirings_[k]) + kFarBetter)
        wirings_[k] = wirings_[0];
    }
  }

  void build_rungs() {
    rungs_.clear();
    for (const double variance : variances_) rungs_.push_back(regression_.blurred(variance));
  }

  double log_density(std::size_t rung, const Wiring& wiring) const {
    return rungs_[rung].height(wiring) + prior_.log_probability(wiring.graph()) +
           (strength_prior_ != nullptr ? strength_prior_->log_density(wiring.strength) : 0);
  }

  Wiring wiring_of(const State& state) const {
    return Wiring::of(state.graph,
                      regression_.strength(state.graph, state.parameters.scalar(kMigration)));
  }

  void climb(std::size_t first, Random& random) {
    for (std::size_t k = 0; k < rungs_.size(); ++k)
      rungs_[k].sweep(wirings_[k], prior_, strength_prior_, random);
    for (std::size_t k = first; k + 1 < rungs_.size(); k += 2) {
      Wiring &low = wirings_[k], &high = wirings_[k + 1];
      if (random.accept(rungs_[k].height(high) - rungs_[k].height(low) + rungs_[k + 1].height(low) -
                        rungs_[k + 1].height(high)))
        std::swap(low, high);
    }
  }

  /// Warm-up need not be reversible, so a far better graph is copied and not traded.
  void follow_the_better(Workspace& work) {
    const Wiring own = wiring_of(work.state);
    const double lead = log_density(0, wirings_[0]) - log_density(0, own);
    if (lead < -kFarBetter) {
      wirings_[0] = own;
    } else if (lead > kFarBetter) {
      const Wiring better = wirings_[0];
      trade(work, INFINITY);
      wirings_[0] = better;
    } else {
      trade(work);
    }
  }

  bool trade(Workspace& work, double favour = 0) {
    Wiring own = wiring_of(work.state);
    State other = work.state;
    other.graph = wirings_[0].graph();
    const double migration = regression_.migration(other.graph, wirings_[0].strength);
    other.parameters.values[kMigration][0] = migration;
    if (strength_prior_ != nullptr && !std::isfinite(strength_prior_->log_density(migration)))
      return false;
    const double stretch =
        regression_.stretch(work.state.graph, work.state.parameters.scalar(kMigration)) /
        regression_.stretch(other.graph, migration);
    const double known = log_density(0, own) - log_density(0, wirings_[0]) + std::log(stretch) +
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
    wirings_[0] = std::move(own);
    return true;
  }

  const ScalarPrior* strength_prior_;
  bool always_;
  GraphRegression regression_;
  WiringPrior prior_;
  std::vector<double> variances_;  ///< Empty while the data need no ladder.
  std::vector<Landscape> rungs_;
  std::vector<Wiring> wirings_;
  double migration_ = 0;  ///< A running mean.
  MoveTally tally_{"ladder"};
};

}  // namespace

MovePointer ladder_move(const Spec& spec, bool always) {
  if (!spec.infer_graph || spec.units < 2 || spec.units > kMostLadderUnits) return nullptr;
  return std::make_unique<LadderMove>(spec, always);
}

}  // namespace epiweave::two_component
