#include "models/two_component/sampler/graph/edge_sweep.hpp"

#include <cmath>

#include "base/special.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/graph/alternating_path.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"
#include "models/two_component/sampler/graph/node_block.hpp"
#include "models/two_component/sampler/graph/nonequilibrium.hpp"

namespace epiweave::two_component {
namespace {

/// Delayed acceptance (Christen and Fox 2005) tests a cheap estimate of a log acceptance ratio
/// first, and then what the exact ratio adds to it. Any odd function of the estimate keeps detailed
/// balance. This one ignores small values, and is bounded so that a wrong estimate cannot trap the
/// chain (Banterle et al. 2019).
double screened(double estimate, double bound) {
  return std::clamp(
      estimate - std::clamp(estimate, -tuning::kScreenIgnored, tuning::kScreenIgnored), -bound,
      bound);
}

class GroupSweep {
 public:
  GroupSweep(Workspace& work, const EdgePhase& phase, const EdgeEffort& effort,
             std::span<const int> members, Random random)
      : work_(work),
        phase_(phase),
        effort_(effort),
        loose_(phase.proposals.loose()),
        random_(random),
        units_(work, phase, members) {
    count_edges(phase.log_odds ? 0 : work.state.graph.edge_count());
  }

  SweepTallies walk() {
    const double starts = rounded(effort_.paths * static_cast<double>(units_.members().size()));
    EdgeTallies counted;
    tallies_.visits = walk_paths(units_, static_cast<std::size_t>(starts), random_, counted[2]);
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

  SweepTallies run() {
    // A unit's turn is so short that the clock would slow it. So only the first few, which are a
    // random sample, are timed.
    const std::size_t all = units_.members().size(), timed = all / 16 + 1;
    for (std::size_t done = 0; const int a : units_.members()) {
      const auto charge = [&](EdgeAlgorithm algorithm) {
        if (done >= timed) return;
        tallies_.algorithms[algorithm].seconds +=
            stopwatch_.lap() * static_cast<double>(all) / static_cast<double>(timed);
      };
      const double ends = phase_.proposals.typical_degree(a) + 1;
      flip(a, rounded(effort_.flips * ends * phase_.proposals.looseness(a)));
      charge(kScreenedFlip);
      rewire(a, rounded(effort_.rewires * ends));
      charge(kScreenedRewire);
      ++done;
    }
    constexpr std::array kByKind{kScreenedFlip, kScreenedFlip, kScreenedRewire};
    for (std::size_t k = 0; k < kByKind.size(); ++k)
      add_tally(tallies_.algorithms[kByKind[k]].tally, tallies_.moves[k]);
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

  std::size_t degree(int unit) const { return units_[unit].neighbours.size(); }
  int random_neighbour(int unit) { return units_[unit].neighbours[random_.below(degree(unit))]; }
  double prior(int a, int b) const { return work_.edge_prior.pair_term(a, b); }
  void count_edges(std::size_t edges) {
    const EdgePrior& prior = work_.edge_prior;
    const double log_tries = logit(tuning::kAddShare);
    edges_ = edges;
    odds_to_add_ = (phase_.log_odds ? *phase_.log_odds : prior.common_term(edges)) - log_tries;
    odds_to_keep_ = (phase_.log_odds ? *phase_.log_odds
                                     : prior.common_term(std::max<std::size_t>(edges, 1) - 1)) -
                    log_tries;
  }

  /// The number of trials before one that goes on, if each does with `chance`, is geometric: the
  /// whole part of this times an exponential.
  static double skipping_rate(double chance) { return chance < 1 ? -1 / std::log(1 - chance) : 0; }

  void flip(int a, double trials) {
    while (true) {
      const double log_adding = units_[a].log_propensity(1),
                   log_deleting = units_[a].log_propensity(-1);
      const double adding = units_[a].gaining * tuning::kAddShare,
                   deleting = units_[a].losing * (1 - tuning::kAddShare);
      const double rate = skipping_rate(adding + deleting);
      for (bool moved = false; !moved;) {
        trials -= 1 + std::floor(random_.exponential() * rate);
        if (!(trials >= 0)) return;
        if (random_.uniform() * (adding + deleting) < adding) {
          const int c = loose_.draw(a, random_);
          moved = units_.contains(c) && c != a && add(a, c, log_adding);
        } else {
          moved = degree(a) > 0 && remove(a, random_neighbour(a), log_deleting);
        }
      }
    }
  }

  bool add(int a, int c, double log_chance) {
    const double incidence = units_[c].level;
    const double known = odds_to_add_ + prior(a, c) - log_of_whole(degree(a) + 1) -
                         loose_.log_probability(a, c) + units_[a].log_propensity(-1, incidence) -
                         log_chance;
    const double estimate =
        phase_.score(a, c) + units_[a].gain(incidence) + units_[c].gain(units_[a].level);
    if (!attempt(tallies_.moves[0], estimate, known, [&] { return addition(a, c); })) return false;
    count_edges(edges_ + 1);
    return true;
  }

  bool remove(int a, int b, double log_chance) {
    const double incidence = -units_[b].level;
    const double known = log_of_whole(degree(a)) + loose_.log_probability(a, b) - odds_to_keep_ -
                         prior(a, b) + units_[a].log_propensity(1, incidence) - log_chance;
    const double estimate =
        units_[a].gain(incidence) + units_[b].gain(-units_[a].level) - phase_.score(a, b);
    if (!attempt(tallies_.moves[1], estimate, known, [&] { return deletion(a, b); })) return false;
    count_edges(edges_ - 1);
    return true;
  }

  void rewire(int a, double trials) {
    // Only a neighbour that is likely to lose an edge is worth finding another for. A trial that
    // picks no such neighbour does nothing, so these are skipped as in `flip`.
    while (degree(a) > 0) {
      chances_.clear();
      double total = 0;
      for (const int b : units_[a].neighbours) chances_.push_back(total += units_[b].losing);
      const double rate = skipping_rate(total / static_cast<double>(degree(a)));
      for (bool moved = false; !moved;) {
        trials -= 1 + std::floor(random_.exponential() * rate);
        if (!(trials >= 0)) return;
        const double pick = random_.uniform() * total;
        std::size_t k = 0;
        for (const double chance : chances_) k += chance < pick ? 1 : 0;
        const int c = loose_.draw(a, random_);
        moved = units_.contains(c) && c != a && rewire(a, units_[a].neighbours[k], c);
      }
    }
  }

  bool rewire(int a, int b, int c) {
    const double known =
        prior(a, c) - prior(a, b) + loose_.log_probability(a, b) - loose_.log_probability(a, c) +
        units_[c].log_propensity(-1, units_[a].level) - units_[b].log_propensity(-1);
    const double level = units_[a].level;
    const double estimate = phase_.score(a, c) - phase_.score(a, b) +
                            units_[a].gain(units_[c].level - units_[b].level) +
                            units_[b].gain(-level) + units_[c].gain(level);
    return attempt(tallies_.moves[2], estimate, known, [&] { return rewiring(a, b, c); });
  }

  /// `known` is the exact log ratio of priors and proposals, and `estimate` that of likelihoods.
  template <class MakeChange>
  bool attempt(MoveTally& tally, double estimate, double known, MakeChange make_change) {
    tally.proposed += 1;
    const double first = screened(estimate + known, effort_.screen_bound);
    if (!random_.accept_seldom(first)) return false;
    auto changes = make_change();
    if (!units_.settle(changes, known - first, random_)) return false;
    tally.accepted += 1;
    return true;
  }

  Workspace& work_;
  const EdgePhase& phase_;
  const EdgeEffort& effort_;
  const NeighbourProposal& loose_;
  Random random_;
  EdgeGroup units_;
  std::vector<double> chances_;
  std::size_t edges_ = 0;
  double odds_to_add_ = 0, odds_to_keep_ = 0;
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
    const bool paths = effort.path_share > 0 && work.random.bernoulli(effort.path_share);
    phase.split(work, groups, !paths && !blocks);
    const std::uint64_t seed = work.random();
    std::vector<SweepTallies> counted(groups);
    for_each_task(groups, true, [&](std::size_t group) {
      GroupSweep sweep(work, phase, effort, phase.members(group), Random(seed, group));
      counted[group] = paths ? sweep.walk() : blocks ? sweep.update_blocks() : sweep.run();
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
