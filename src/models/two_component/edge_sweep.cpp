#include "models/two_component/edge_sweep.hpp"

#include <cmath>
#include <numeric>

#include "base/special.hpp"
#include "models/two_component/graph_change.hpp"
#include "models/two_component/parallel.hpp"

namespace epiweave::two_component {
namespace {

/// What the groups of a phase share, and only read.
struct Phase {
  std::vector<LoadCurve> curves;
  std::vector<std::uint8_t> group_of;
  std::vector<double> log_of;  ///< Of whole numbers.
  double strength = 0;
  /// The common log odds of an edge, if drawn for this phase. One group keeps it integrated out.
  std::optional<double> log_odds;
};

class GroupSweep {
 public:
  GroupSweep(Workspace& work, const EdgeGuide& guide, const Phase& phase, std::size_t group,
             Random random)
      : work_(work),
        graph_(work.state.graph),
        guide_(guide),
        phase_(phase),
        group_(group),
        random_(random),
        loads_(work.spec.units) {
    if (!phase.log_odds) count_edges(graph_.edge_count());
  }

  SweepTallies run(std::span<const int> units, const EdgeEffort& effort) {
    for (const int a : units) loads_[a] = guide_.load(graph_, a);
    for (const int a : units) {
      const double ends = guide_.typical_degree(a) + 1;
      for (const int c : candidates(a, effort.flips * ends)) {
        if (random_() % 2 == 0) {
          add(a, c);
        } else {
          remove(a);
        }
      }
      for (const int c : candidates(a, effort.rewires * ends)) rewire(a, c);
      for (const int c : candidates(a, effort.swaps * ends)) swap(a, c);
    }
    return tallies_;
  }

 private:
  static constexpr int kNone = GraphChange::kNone;

  /// They do not depend on the state, so they are drawn ahead and their table entries fetched.
  const std::vector<int>& candidates(int a, double count) {
    candidates_.resize(static_cast<std::size_t>(count));
    for (int& c : candidates_) c = guide_.candidate(a, random_);
    for (const int c : candidates_) __builtin_prefetch(&guide_.pair(a, c));
    return candidates_;
  }

  bool inside(int unit) const { return phase_.group_of[unit] == group_; }
  bool can_link(int a, int c) const { return inside(c) && c != a && !graph_.has_edge(a, c); }
  int random_neighbour(int unit) {
    const std::vector<int>& neighbours = graph_.neighbours(unit);
    if (neighbours.empty()) return kNone;
    const int chosen = neighbours[random_.below(neighbours.size())];
    return inside(chosen) ? chosen : kNone;
  }

  double score(const PairGuide& pair) const {
    return phase_.strength * (pair.slope - phase_.strength * pair.curvature / 2);
  }
  double pair_prior(int a, int b) const { return work_.edge_prior.pair_term(a, b); }
  void count_edges(std::size_t edges) {
    edges_ = edges;
    odds_to_add_ = work_.edge_prior.common_term(edges);
    odds_to_keep_ = edges > 0 ? work_.edge_prior.common_term(edges - 1) : 0;
  }

  void add(int a, int c) {
    if (!can_link(a, c)) return;
    const PairGuide& ac = guide_.pair(a, c);
    const double known = phase_.log_odds.value_or(odds_to_add_) + pair_prior(a, c) -
                         phase_.log_of[graph_.degree(a) + 1] - ac.log_proposal;
    const auto change = [&] { return GraphChange::add(a, c); };
    if (attempt<2>(tallies_[0], {a, c}, {ac.load, ac.other_load}, score(ac), known, change) &&
        !phase_.log_odds) {
      count_edges(edges_ + 1);
    }
  }

  void remove(int a) {
    const int b = random_neighbour(a);
    if (b == kNone) return;
    const PairGuide& ab = guide_.pair(a, b);
    const double known = phase_.log_of[graph_.degree(a)] + ab.log_proposal -
                         phase_.log_odds.value_or(odds_to_keep_) - pair_prior(a, b);
    const auto change = [&] { return GraphChange::remove(a, b); };
    if (attempt<2>(tallies_[1], {a, b}, {-ab.load, -ab.other_load}, -score(ab), known, change) &&
        !phase_.log_odds) {
      count_edges(edges_ - 1);
    }
  }

  void rewire(int a, int c) {
    if (!can_link(a, c)) return;
    const int b = random_neighbour(a);
    if (b == kNone) return;
    const PairGuide &ab = guide_.pair(a, b), &ac = guide_.pair(a, c);
    const double known = pair_prior(a, c) - pair_prior(a, b) + ab.log_proposal - ac.log_proposal;
    attempt<3>(tallies_[2], {a, b, c}, {ac.load - ab.load, -ab.other_load, ac.other_load},
               score(ac) - score(ab), known, [&] { return GraphChange::rewire(a, b, c); });
  }

  void swap(int a, int c) {
    if (!can_link(a, c)) return;
    const int b = random_neighbour(a);
    const int e = b == kNone ? kNone : random_neighbour(c);
    if (e == kNone || !can_link(b, e)) return;
    const PairGuide &ab = guide_.pair(a, b), &ac = guide_.pair(a, c);
    const PairGuide &ce = guide_.pair(c, e), &be = guide_.pair(b, e);
    const double known = pair_prior(a, c) + pair_prior(b, e) - pair_prior(a, b) - pair_prior(c, e) +
                         ab.log_proposal - phase_.log_of[graph_.degree(b)] - ac.log_proposal +
                         phase_.log_of[graph_.degree(c)];
    attempt<4>(tallies_[3], {a, b, c, e},
               {ac.load - ab.load, be.load - ab.other_load, ac.other_load - ce.load,
                be.other_load - ce.other_load},
               score(ac) + score(be) - score(ab) - score(ce), known,
               [&] { return GraphChange::swap(a, b, c, e); });
  }

  /// `known` is the exact log ratio of priors and proposals, and `estimate` that of edge scores.
  template <std::size_t kUnits, class MakeChange>
  bool attempt(MoveTally& tally, const std::array<int, kUnits>& units,
               const std::array<float, kUnits>& loads, double estimate, double known,
               MakeChange make_change) {
    tally.proposed += 1;
    for (std::size_t k = 0; k < kUnits; ++k) {
      const LoadCurve& curve = phase_.curves[units[k]];
      estimate += loads[k] * (curve.slope - curve.curvature * (loads_[units[k]] + loads[k] / 2));
    }
    const double first = screened(estimate + known);
    if (!random_.accept(first)) return false;
    GraphChange change = make_change();
    if (!settle(change, loads, known - first)) return false;
    for (std::size_t k = 0; k < kUnits; ++k) loads_[units[k]] += loads[k];
    tally.accepted += 1;
    return true;
  }

  /// The exact stage.
  bool settle(GraphChange& change, std::span<const float> loads, double log_ratio) {
    std::vector<double>& effects = work_.state.parameters.values[kUnitEffect];
    std::array<double, 4> moved{};
    for (std::size_t k = 0; k < loads.size() && !effects.empty(); ++k) {
      UnitChange& unit = change.units()[k];
      unit.endemic_shift = phase_.curves[unit.unit].compensation * loads[k];
      const double relative = unit.endemic_shift / work_.likelihood.rates().endemic[unit.unit];
      if (!(relative > -1)) return false;
      // The shift is additive in the rate, so in the effect its Jacobian is exp(-moved).
      moved[k] = std::log1p(relative);
      const double sd = work_.state.parameters.scalar(kUnitSd);
      log_ratio -= moved[k] * (1 + (effects[unit.unit] + moved[k] / 2) / (sd * sd));
    }
    if (!random_.accept(log_ratio + change.gain(work_.likelihood))) return false;
    change.commit(work_);
    for (std::size_t k = 0; k < loads.size() && !effects.empty(); ++k) {
      effects[change.units()[k].unit] += moved[k];
    }
    return true;
  }

  Workspace& work_;
  const Graph& graph_;
  const EdgeGuide& guide_;
  const Phase& phase_;
  std::size_t group_;
  Random random_;
  std::vector<double> loads_;
  std::vector<int> candidates_;
  std::size_t edges_ = 0;
  double odds_to_add_ = 0, odds_to_keep_ = 0;
  SweepTallies tallies_;
};

}  // namespace

void sweep_edges(Workspace& work, const EdgeGuide& guide, const EdgeEffort& effort,
                 SweepTallies& tallies) {
  const std::size_t units = work.spec.units, groups = effort.groups;
  const double migration = work.likelihood.rates().migration;
  Phase phase{guide.curves(work, migration, true),
              std::vector<std::uint8_t>(units),
              {},
              migration * guide.lambda_scale(work),
              std::nullopt};
  for (std::size_t k = 0; k <= units; ++k) phase.log_of.push_back(std::log(k));
  std::vector<int> order(units);
  std::iota(order.begin(), order.end(), 0);
  const auto members = [&](std::size_t group) {
    return std::span<const int>(&order[group * units / groups],
                                order.data() + (group + 1) * units / groups);
  };
  work.likelihood.fits();

  for (int repeat = 0; repeat < effort.phases; ++repeat) {
    if (!work.edge_prior.collapsed()) {
      phase.log_odds = work.edge_prior.common_term(0);
    } else if (groups > 1) {
      const auto edges = static_cast<double>(work.state.graph.edge_count());
      const Conjugate& prior = work.spec.edge_prior;
      phase.log_odds = logit(work.random.beta(
          prior.a + edges, prior.b + static_cast<double>(pair_count(units)) - edges));
    }
    work.random.shuffle(order);
    for (std::size_t group = 0; group < groups; ++group) {
      for (const int unit : members(group)) phase.group_of[unit] = static_cast<std::uint8_t>(group);
    }
    const std::uint64_t seed = work.random();
    std::vector<SweepTallies> counted(groups);
    for_each_task(groups, true, [&](std::size_t group) {
      counted[group] =
          GroupSweep(work, guide, phase, group, Random(seed, group)).run(members(group), effort);
    });
    for (std::size_t k = 0; k < groups * tallies.size() && !work.stage.warming(); ++k) {
      tallies[k % 4].proposed += counted[k / 4][k % 4].proposed;
      tallies[k % 4].accepted += counted[k / 4][k % 4].accepted;
    }
  }
  work.sync();
}

}  // namespace epiweave::two_component
