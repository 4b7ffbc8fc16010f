#include "models/two_component/sampler/graph/edge_sweep.hpp"

#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/graph/alternating_path.hpp"
#include "models/two_component/sampler/graph/node_block.hpp"
#include "models/two_component/sampler/graph/nonequilibrium.hpp"

namespace epiweave::two_component {
namespace {

class GroupSweep {
 public:
  GroupSweep(Workspace& work, const EdgePhase& phase, const EdgeEffort& effort,
             std::span<const int> members, Random random)
      : effort_(effort), random_(random), units_(work, phase, members) {}

  SweepTallies walk() {
    const double starts = rounded(effort_.paths * static_cast<double>(units_.members().size()));
    EdgeTallies counted;
    tallies_.visits =
        walk_paths(units_, static_cast<std::size_t>(starts), effort_.path_draws, random_, counted);
    credit(kAlternatingPath, counted);
    units_.finish();
    return tallies_;
  }

  SweepTallies update_blocks() {
    NodeBlock block(units_, random_, effort_.block_trades);
    for (const int a : units_.members()) {
      if (random_.bernoulli(effort_.blocks)) block.redraw(a);
    }
    credit(kNodeBlock, block.tallies());
    const double trials = rounded(effort_.switches * static_cast<double>(units_.members().size()));
    if (effort_.switches > 0) {
      EdgeTallies counted;
      tallies_.visits = switch_hub_edges(units_, static_cast<std::size_t>(trials),
                                         effort_.least_switch_cost, random_, counted);
      credit(kNonequilibrium, counted);
    }
    units_.finish();
    return tallies_;
  }

 private:
  /// Gives `algorithm` these proposals, and the time since the last lap.
  void credit(EdgeAlgorithm algorithm, const EdgeTallies& counted) {
    tallies_.algorithms[algorithm].seconds += stopwatch_.lap();
    for (std::size_t k = 0; k < counted.size(); ++k) {
      add_tally(tallies_.moves[k], counted[k]);
      add_tally(tallies_.algorithms[algorithm].tally, counted[k]);
    }
  }

  double rounded(double count) { return std::floor(count + random_.uniform()); }

  const EdgeEffort& effort_;
  Random random_;
  EdgeGroup units_;
  SweepTallies tallies_;
  Stopwatch stopwatch_;
};

}  // namespace

void SweepTallies::operator+=(const SweepTallies& more) {
  visits += more.visits;
  for (std::size_t k = 0; k < moves.size(); ++k) add_tally(moves[k], more.moves[k]);
  for (std::size_t k = 0; k < algorithms.size(); ++k) {
    add_tally(algorithms[k].tally, more.algorithms[k].tally);
    algorithms[k].seconds += more.algorithms[k].seconds;
  }
}

SweepTallies sweep_edges(Workspace& work, const EdgeSurrogate& surrogate,
                         const EdgeProposals& proposals, const EdgeEffort& effort) {
  const std::size_t groups = effort.groups;
  const bool blocks = effort.blocks > 0;
  EdgePhase phase(work, surrogate, proposals,
                  blocks ? Compensation::kCurved : Compensation::kLinear);
  SweepTallies tallies;
  for (int repeat = 0; repeat < effort.phases; ++repeat) {
    phase.split(work, groups);
    const std::uint64_t seed = work.random();
    std::vector<SweepTallies> counted(groups);
    for_each_task(groups, true, [&](std::size_t group) {
      GroupSweep sweep(work, phase, effort, phase.members(group), Random(seed, group));
      counted[group] = blocks ? sweep.update_blocks() : sweep.walk();
    });
    for (const SweepTallies& group : counted) tallies += group;
  }
  if (effort.switches > 0 && !work.likelihood.rounds()) {
    // Fractions leave rounding behind, even in sums of whole counts.
    work.likelihood.replace_graph(work.state.parameters, work.state.graph);
  }
  work.sync();
  return tallies;
}

}  // namespace epiweave::two_component
