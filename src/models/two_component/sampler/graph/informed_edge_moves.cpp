// The default sampler's moves on the graph, those of edge_sweep.hpp. They are the parts of one Move
// because they share a surrogate likelihood and a proposal distribution, which it adapts.

#include <cmath>

#include "models/two_component/sampler/graph/edge_sweep.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

class InformedEdgeMoves : public Move {
 public:
  InformedEdgeMoves(std::size_t units, EdgePlan plan)
      : Move(std::vector<std::string>{"alternating_path", "node_block",
                                      plan.block_share > 0 ? "nonequilibrium" : ""}),
        plan_(plan),
        surrogate_(units),
        proposals_(units) {}

  void apply(Workspace& work) override {
    if (work.stage.warming() || updates_ == 0) learn(work);
    const SweepTallies counted = sweep(work);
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
    return all;
  }
  void archive(Archive& archive) override {
    archive(surrogate_, proposals_, tallies_, effort_, updates_, last_update_);
  }
  int tuning_version() const override { return 2; }
  /// A frozen surrogate cannot learn again.
  bool extend_tuning(const Workspace& /*work*/) override { return false; }

 private:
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

  /// Warm-up aims at an amount of each kind of work in proportion to the graph.
  SweepTallies sweep(Workspace& work) {
    const bool paths = enabled(kAlternatingPath), blocks = enabled(kNodeBlock);
    if (!paths && !blocks) return {};
    const double curvature = surrogate_.typical_curvature(work);
    const bool pinned = paths && curvature > plan_.path_curvature;
    const bool planned_blocks = blocks && plan_.block_share > 0;
    if (planned_blocks && !pinned) return sweep_blocks(work, curvature);
    if (!paths) return run(work, block_effort(tuning::kBlockShare));
    SweepTallies counted = sweep_paths(work, pinned);
    if (planned_blocks) {
      counted += run(work, block_effort(plan_.block_share));
    } else if (blocks && plan_.rescues &&
               work.random.bernoulli(pinned ? tuning::kPinnedRescueChance
                                            : tuning::kRescueChance)) {
      counted += run(work, block_effort(tuning::kRescueShare, false));
    }
    return counted;
  }

  SweepTallies sweep_blocks(Workspace& work, double curvature) {
    // While warm-up anneals, any data would seem loose.
    const bool loose = work.likelihood.power() == 1 && curvature < tuning::kLooseCurvature;
    EdgeEffort effort =
        block_effort(plan_.block_share * (loose ? tuning::kLooseBlockFactor : 1), !loose);
    effort.switches = enabled(kNonequilibrium) ? effort_ * tuning::kSwitchTrialsPerEffort : 0;
    effort.least_switch_cost =
        plan_.least_switch_cost / (loose ? tuning::kLooseSwitchCostDivisor : 1);
    SweepTallies counted = run(work, effort);
    const double share = plan_.paths_beside_blocks ? tuning::kBlockWorkBesidePaths : 1;
    tune_effort(work, counted.visits,
                (loose ? tuning::kLooseSwitchAim : tuning::kSwitchAim * share) *
                    static_cast<double>(work.spec.units));
    if (enabled(kAlternatingPath) && plan_.paths_beside_blocks)
      counted += run(work, path_effort(tuning::kStartsBesideBlocks, false));
    return counted;
  }

  SweepTallies sweep_paths(Workspace& work, bool pinned) {
    SweepTallies counted =
        run(work, path_effort(effort_ * (pinned ? tuning::kPathStartsPerEffort
                                                : tuning::kShortPathStartsPerEffort),
                              pinned));
    const auto size = static_cast<double>(work.state.graph.edge_count() + work.spec.units);
    if (pinned) {
      const double visits = std::max(tuning::kPathVisitAim * size, plan_.fewest_path_visits);
      tune_effort(work, counted.visits, visits / pace(work), tuning::kPathEffortRate);
    } else {
      tune_effort(work, counted.visits, tuning::kShortPathVisitAim * size);
    }
    return counted;
  }

  SweepTallies run(Workspace& work, const EdgeEffort& effort) const {
    return sweep_edges(work, surrogate_, proposals_, effort);
  }

  /// A block update needs most of the unit's neighbours in its group, so groups are larger.
  EdgeEffort block_effort(double share, bool trades = true) const {
    const int groups = std::max(plan_.groups / 2, 1);
    return {.blocks = share, .block_trades = trades, .groups = groups, .phases = groups};
  }

  /// An edge moves only while both its ends are in one group, so short paths need more phases.
  EdgeEffort path_effort(double starts, bool pinned) const {
    return {.paths = starts,
            .path_draws = pinned ? tuning::kMostPathDraws : tuning::kFewestPathDraws,
            .groups = plan_.groups,
            .phases = pinned ? std::max(plan_.groups / 2, 1) : plan_.groups};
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
  /// By the kind of change, over all the algorithms of a sweep.
  EdgeTallies tallies_{{{"edge_add"}, {"edge_delete"}, {"rewire"}, {"swap"}}};
  double effort_ = tuning::kFirstEffort;
  std::size_t updates_ = 0, last_update_ = 0;
};

}  // namespace

MovePointer informed_edge_moves(const Spec& spec, EdgePlan plan) {
  return spec.infer_graph ? std::make_unique<InformedEdgeMoves>(spec.units, plan) : nullptr;
}

}  // namespace epiweave::two_component
