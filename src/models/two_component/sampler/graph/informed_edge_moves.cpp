// The default sampler's moves on the graph, edge_sweep.hpp and ridge_run.hpp, and their tuning.

#include <cmath>

#include "models/two_component/sampler/graph/edge_sweep.hpp"
#include "models/two_component/sampler/graph/ridge_run.hpp"
#include "models/two_component/sampler/moves.hpp"

namespace epiweave::two_component {
namespace {

class InformedEdgeMoves : public Move {
 public:
  InformedEdgeMoves(std::size_t units, EdgePlan plan)
      : plan_(plan), guide_(units), proposals_(units) {}

  void apply(Workspace& work) override {
    if (work.stage.warming() || looks_ == 0) learn(work);
    const bool pinned =
        std::isfinite(plan_.path_stiffness) && guide_.stiffness(work) > plan_.path_stiffness;
    // While warm-up anneals, ridge runs would rush a large graph to far too many edges.
    const bool for_flips =
        plan_.ridge_for_flips && !pinned && work.likelihood.power() == work.final_power;
    const int runs = plan_.ridge_for_flips && !for_flips ? 0 : plan_.ridge_runs;
    for (int run = 0; run < runs; ++run) ridge_.apply(work, guide_, proposals_.likely());
    const SweepTallies counted = sweep(work, pinned, for_flips ? 0.15 : 0.5);
    if (work.stage.warming()) return;
    for (std::size_t k = 0; k < tallies_.size(); ++k) {
      tallies_[k].proposed += counted.moves[k].proposed;
      tallies_[k].accepted += counted.moves[k].accepted;
    }
  }
  int pace(const Workspace& work) const override {
    const bool hastened =
        plan_.path_pace > 1 && guide_.plain_stiffness(work) > plan_.path_stiffness;
    return hastened ? plan_.path_pace : 1;
  }
  std::vector<MoveTally> tallies() const override {
    std::vector<MoveTally> all(tallies_.begin(), tallies_.end());
    if (plan_.ridge_runs > 0) all.push_back(ridge_.tally());
    return all;
  }
  void archive(Archive& archive) override {
    archive(guide_, proposals_, ridge_, tallies_, effort_, looks_, last_look_);
  }

 private:
  static constexpr double kMostEffort = 12, kMostRewires = 24, kMostSwaps = 4;

  /// Warm-up aims at an amount of each kind of work in proportion to the graph: for flips, at
  /// `flip_share` of its edges and units.
  SweepTallies sweep(Workspace& work, bool pinned, double flip_share) {
    const auto run = [&](const EdgeEffort& effort) {
      return sweep_edges(work, guide_, proposals_, effort);
    };
    const auto units = static_cast<double>(work.spec.units);
    const auto size = [&] { return static_cast<double>(work.state.graph.edge_count()) + units; };
    SweepTallies counted;
    if (pinned) {
      counted = run(path_effort());
      // Visits vary widely from sweep to sweep, and a rank with busier chains keeps others waiting.
      const double visits = std::max(3 * size(), plan_.fewest_path_visits);
      tune_effort(work, counted.visits, visits / pace(work), 0.04);
      if (plan_.star_share > 0) counted += run(star_effort(0, false));
    } else if (plan_.star_share > 0) {
      // Where a neighbour more or less costs little, the graph outruns the coefficients. While
      // warm-up anneals that is true of any data.
      const bool loose = work.likelihood.power() == 1 && guide_.stiffness(work) < 1;
      counted = run(star_effort(effort_ / 2, loose));
      tune_effort(work, counted.visits, (loose ? 0.15 : 0.6) * units);
    } else {
      counted = run(flip_effort());
      tune_effort(work, counted.moves[0].accepted + counted.moves[1].accepted, flip_share * size());
    }
    return counted;
  }

  /// A star needs most of its neighbours in its group, so these are larger.
  EdgeEffort star_effort(double fades, bool loose) const {
    const int groups = std::max(plan_.groups / 2, 1);
    return {.stars = plan_.star_share * (loose ? 0.75 : 1),
            .star_trades = !loose,
            .fades = fades,
            .heavy = plan_.heavy / (loose ? 3 : 1),
            .groups = groups,
            .phases = groups};
  }

  /// Where edges are seldom added however often that is tried, rewires and swaps must carry the
  /// chain. Elsewhere they do little that flips do not.
  EdgeEffort flip_effort() const {
    const double blocked = effort_ / kMostEffort;
    // An edge moves only while both its ends are in one group, so groups are redrawn often.
    const int parts = plan_.groups > 1 ? 2 : 1;
    return {
        .flips = plan_.flips ? effort_ / parts : 0,
        .rewires = plan_.rewires ? (0.1 + kMostRewires * blocked * blocked * blocked) / parts : 0,
        .swaps = plan_.swaps ? (0.1 + kMostSwaps * blocked * blocked) / parts : 0,
        .screen_bound = 3 + 5 * blocked,
        .groups = plan_.groups,
        .phases = plan_.groups * parts};
  }

  /// Paths rely on the guide, so a few phases keep the moves that it cannot trap.
  EdgeEffort path_effort() const {
    return {.flips = plan_.flips ? 6.0 : 0,
            .rewires = plan_.rewires ? 5.0 : 0,
            .swaps = plan_.swaps ? 2.0 : 0,
            .paths = 20 * effort_,
            .path_share = 0.98,
            .screen_bound = 8,
            .groups = plan_.groups,
            .phases = std::max(plan_.groups / 2, 1)};
  }

  void tune_effort(const Workspace& work, double done, double aim, double rate = 0.2) {
    if (!work.stage.warming()) return;
    effort_ = std::clamp(effort_ * std::pow((aim + 1) / (done + 1), rate), 0.1, kMostEffort);
  }

  void learn(const Workspace& work) {
    const Stage& stage = work.stage;
    const bool last = stage.step + 1 >= stage.warmup;
    if (frozen(stage)) return;
    proposals_.observe(work.state.graph);
    // A look costs as much as many sweeps, so the gaps between them grow.
    if (looks_ == 0 || last || stage.step > last_look_ + last_look_ / 5) {
      looks_ += 1;
      const double weight = looks_ == 1 ? 1 : last ? 0.2 : 0.35;
      guide_.measure(work, weight);
      // Stars are for data on which the guide is poor, and so look further afield.
      proposals_.learn(work, guide_, weight, plan_.star_share > 0 ? 0.7 : 1);
      last_look_ = stage.step;
    }
    if (last) {
      guide_.freeze();
      proposals_.freeze();
    }
  }
  /// A step may apply this move more than once, and only the first of the last step learns.
  bool frozen(const Stage& stage) const { return looks_ > 0 && last_look_ + 1 >= stage.warmup; }

  EdgePlan plan_;
  EdgeGuide guide_;
  EdgeProposals proposals_;
  RidgeRun ridge_;
  EdgeTallies tallies_{{{"edge_add"}, {"edge_delete"}, {"rewire"}, {"swap"}}};
  double effort_ = 2;
  std::size_t looks_ = 0, last_look_ = 0;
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
