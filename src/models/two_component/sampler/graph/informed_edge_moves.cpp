// The default sampler's moves on the graph, edge_sweep.hpp and ridge_run.hpp. They are the parts of
// one Move because they share a surrogate likelihood and a proposal distribution, which it adapts.

#include <cmath>

#include "models/two_component/sampler/graph/edge_sweep.hpp"
#include "models/two_component/sampler/graph/ridge_run.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

/// The names of the EdgeAlgorithms that `plan` may run, and then that of ridge runs.
std::vector<std::string> algorithm_names(const EdgePlan& plan) {
  const bool blocks = plan.block_share > 0;
  return {"screened_flip",
          "screened_rewire",
          std::isfinite(plan.path_curvature) ? "alternating_path" : "",
          blocks ? "node_block" : "",
          blocks ? "nonequilibrium" : "",
          plan.ridge_runs > 0 ? "ridge" : ""};
}

class InformedEdgeMoves : public Move {
 public:
  InformedEdgeMoves(std::size_t units, EdgePlan plan)
      : Move(algorithm_names(plan)), plan_(plan), surrogate_(units), proposals_(units) {}

  void apply(Workspace& work) override {
    if (work.stage.warming() || updates_ == 0) learn(work);
    const bool pinned =
        enabled(kAlternatingPath) && surrogate_.typical_curvature(work) > plan_.path_curvature;
    // While warm-up anneals, ridge runs would rush a large graph to far too many edges.
    const bool for_flips = enabled(kRidge) && plan_.ridge_for_flips && !pinned &&
                           work.likelihood.power() == work.final_power;
    if (enabled(kRidge) && (for_flips || !plan_.ridge_for_flips)) {
      for (int run = 0; run < plan_.ridge_runs; ++run)
        ridge_.apply(work, surrogate_, proposals_.likely());
      charge(work, kRidge);
    }
    const SweepTallies counted =
        sweep(work, pinned, for_flips ? tuning::kFlipAimBesideRidgeRuns : tuning::kFlipAim);
    if (!work.stage.warming()) record(counted);
  }
  int pace(const Workspace& work) const override {
    const bool hastened = plan_.path_pace > 1 && enabled(kAlternatingPath) &&
                          surrogate_.reference_curvature(work) > plan_.path_curvature;
    return hastened ? plan_.path_pace : 1;
  }
  std::vector<MoveTally> tallies() const override {
    std::vector<MoveTally> all(tallies_.begin(), tallies_.end());
    std::ranges::copy(Move::tallies(), std::back_inserter(all));
    if (plan_.ridge_runs > 0) all.back() = ridge_.tally();
    return all;
  }
  void archive(Archive& archive) override {
    archive(surrogate_, proposals_, ridge_, tallies_, effort_, updates_, last_update_);
  }
  /// A frozen surrogate cannot learn again.
  bool extend_tuning(const Workspace& /*work*/) override { return false; }

 private:
  static constexpr std::size_t kRidge = kEdgeAlgorithms;

  /// The sweep's time is shared out as its threads spent theirs.
  void record(const SweepTallies& counted) {
    for (std::size_t k = 0; k < tallies_.size(); ++k) add_tally(tallies_[k], counted.moves[k]);
    double total = 1e-100;
    for (std::size_t k = 0; k < kEdgeAlgorithms; ++k)
      total += enabled(k) ? counted.algorithms[k].seconds : 0;
    const double scale = lap() / total;
    for (std::size_t k = 0; k < kEdgeAlgorithms; ++k) {
      if (!enabled(k)) continue;
      add_tally(accounts()[k].tally, counted.algorithms[k].tally);
      accounts()[k].seconds += scale * counted.algorithms[k].seconds;
    }
  }

  /// Takes out of a sweep what the plan or the user has switched off.
  EdgeEffort permitted(EdgeEffort effort) const {
    if (!plan_.flips || !enabled(kScreenedFlip)) effort.flips = 0;
    if (!plan_.rewires || !enabled(kScreenedRewire)) effort.rewires = 0;
    if (!enabled(kNonequilibrium)) effort.switches = 0;
    return effort;
  }

  /// Warm-up aims at an amount of each kind of work in proportion to the graph: for flips, at
  /// `flip_share` of its edges and units.
  SweepTallies sweep(Workspace& work, bool pinned, double flip_share) {
    const auto run = [&](const EdgeEffort& effort) {
      return sweep_edges(work, surrogate_, proposals_, permitted(effort));
    };
    const auto units = static_cast<double>(work.spec.units);
    const auto size = [&] { return static_cast<double>(work.state.graph.edge_count()) + units; };
    SweepTallies counted;
    if (pinned) {
      counted = run(path_effort());
      const double visits = std::max(tuning::kPathVisitAim * size(), plan_.fewest_path_visits);
      tune_effort(work, counted.visits, visits / pace(work), tuning::kPathEffortRate);
      if (enabled(kNodeBlock)) counted += run(block_effort(0, false));
    } else if (enabled(kNodeBlock)) {
      // While warm-up anneals, any data would seem loose.
      const bool loose = work.likelihood.power() == 1 &&
                         surrogate_.typical_curvature(work) < tuning::kLooseCurvature;
      const double share = plan_.flips_beside_blocks ? tuning::kBlockWorkBesideFlips : 1;
      counted = run(block_effort(effort_ * tuning::kSwitchTrialsPerEffort, loose));
      tune_effort(work, counted.visits,
                  (loose ? tuning::kLooseSwitchAim : tuning::kSwitchAim * share) * units);
      if (plan_.flips_beside_blocks) counted += run(flip_effort(tuning::kFlipsBesideBlocks));
    } else {
      counted = run(flip_effort(effort_));
      tune_effort(work, counted.moves[0].accepted + counted.moves[1].accepted, flip_share * size());
    }
    return counted;
  }

  /// A block update needs most of the unit's neighbours in its group, so groups are larger.
  EdgeEffort block_effort(double switches, bool loose) const {
    const int groups = std::max(plan_.groups / 2, 1);
    return {.blocks = plan_.block_share * (loose ? tuning::kLooseBlockFactor : 1),
            .block_trades = !loose,
            .switches = switches,
            .least_switch_cost =
                plan_.least_switch_cost / (loose ? tuning::kLooseSwitchCostDivisor : 1),
            .groups = groups,
            .phases = groups};
  }

  /// Where edges are seldom added however often that is tried, rewires must carry the
  /// chain. Elsewhere they do little that flips do not.
  EdgeEffort flip_effort(double effort) const {
    const double blocked = effort / tuning::kMostEffort;
    // An edge moves only while both its ends are in one group, so groups are redrawn often.
    const int parts = plan_.groups > 1 ? 2 : 1;
    return {
        .flips = effort / parts,
        .rewires =
            (tuning::kFewestTrials + tuning::kMostRewires * blocked * blocked * blocked) / parts,
        .screen_bound =
            tuning::kScreenBound + (tuning::kBlockedScreenBound - tuning::kScreenBound) * blocked,
        .groups = plan_.groups,
        .phases = plan_.groups * parts};
  }

  EdgeEffort path_effort() const {
    return {.flips = tuning::kFlipsBesidePaths,
            .rewires = tuning::kRewiresBesidePaths,
            .paths = tuning::kPathStartsPerEffort * effort_,
            .path_share = tuning::kPathShare,
            .screen_bound = tuning::kBlockedScreenBound,
            .groups = plan_.groups,
            .phases = std::max(plan_.groups / 2, 1)};
  }

  void tune_effort(const Workspace& work, double done, double aim,
                   double rate = tuning::kEffortRate) {
    if (!work.stage.warming()) return;
    effort_ = std::clamp(effort_ * std::pow((aim + 1) / (done + 1), rate), tuning::kLeastEffort,
                         tuning::kMostEffort);
  }

  void learn(const Workspace& work) {
    const Stage& stage = work.stage;
    const bool last = stage.step + 1 >= stage.warmup;
    if (frozen(stage)) return;
    proposals_.observe(work.state.graph);
    if (updates_ == 0 || last ||
        stage.step > last_update_ + last_update_ / tuning::kSurrogateGapDivisor) {
      updates_ += 1;
      const double weight = updates_ == 1 ? 1
                            : last        ? tuning::kLastSurrogateWeight
                                          : tuning::kSurrogateWeight;
      surrogate_.measure(work, weight);
      proposals_.learn(work, surrogate_, weight,
                       plan_.block_share > 0 ? tuning::kBlockSurrogatePower : 1);
      last_update_ = stage.step;
    }
    if (last) {
      surrogate_.freeze();
      proposals_.freeze();
    }
  }
  /// A step may apply this move more than once, and only the first of the last step learns.
  bool frozen(const Stage& stage) const { return updates_ > 0 && last_update_ + 1 >= stage.warmup; }

  EdgePlan plan_;
  EdgeSurrogate surrogate_;
  EdgeProposals proposals_;
  RidgeRun ridge_;
  /// By the kind of change, over all the algorithms of a sweep.
  EdgeTallies tallies_{{{"edge_add"}, {"edge_delete"}, {"rewire"}, {"swap"}}};
  double effort_ = tuning::kFirstEffort;
  std::size_t updates_ = 0, last_update_ = 0;
};

}  // namespace

MovePointer informed_edge_moves(const Spec& spec, EdgePlan plan) {
  if (!spec.blocks[kMigration].is_free()) {
    plan.ridge_runs = 0;
    plan.ridge_for_flips = false;
  }
  return spec.infer_graph ? std::make_unique<InformedEdgeMoves>(spec.units, plan) : nullptr;
}

}  // namespace epiweave::two_component
