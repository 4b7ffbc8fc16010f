#include "models/two_component/sampler/graph/nonequilibrium.hpp"

#include <cmath>

#include "models/two_component/sampler/graph/node_block.hpp"

namespace epiweave::two_component {
namespace {

class NonequilibriumMove {
 public:
  NonequilibriumMove(EdgeGroup& group, Random& random)
      : group_(group), random_(random), block_(group, random) {
    double total = 0;
    for (const int unit : group.members())
      hub_weights_.push_back(total += std::pow(group[unit].level, tuning::kHubPower));
  }

  void trial(double least_switch_cost, EdgeTallies& tallies) {
    const std::span<const int> members = group_.members();
    const double pick = random_.uniform() * hub_weights_.back();
    const int hub = members[std::lower_bound(hub_weights_.begin(), hub_weights_.end() - 1, pick) -
                            hub_weights_.begin()];
    const int unit = members[random_.below(members.size())];
    if (hub == unit || !(cost(hub, unit) > least_switch_cost)) return;
    const double forwards = log_chance(hub, unit);
    if (!random_.accept_seldom(forwards)) return;

    const std::array before{group_.save(hub), group_.save(unit)};
    MoveTally& tally = tallies[linked(hub, unit) ? 1 : 0];
    tally.proposed += 1;
    const double gained = switch_edge(hub, unit);
    if (random_.accept(gained + log_chance(hub, unit) - forwards)) {
      tally.accepted += 1;
      block_.commit_far_ends();
    } else {
      for (const EdgeGroup::Snapshot& snapshot : before) group_.restore(snapshot);
    }
  }

  double spent() const { return spent_; }

 private:
  /// The same with and without the edge.
  double cost(int hub, int unit) const {
    return std::fmin(group_[unit].half_curvature * group_[hub].level * group_[hub].level,
                     tuning::kMostSwitchCost);
  }

  bool linked(int hub, int unit) const {
    return std::ranges::count(group_[unit].neighbours, hub) > 0;
  }

  /// The log prior ratio of changing the edge.
  double log_prior_ratio(int hub, int unit) const {
    const double log_odds = group_.phase().log_odds + group_.prior().pair_term(hub, unit);
    return linked(hub, unit) ? -log_odds : log_odds;
  }

  UnitChange flipped(int end, int other) const {
    return linked(end, other) ? UnitChange{end, {}, {other}} : UnitChange{end, {other}, {}};
  }

  /// Removals are few, and one that is held back can trap a chain, so they always go on.
  double log_chance(int hub, int unit) const {
    if (linked(hub, unit)) return 0;
    double gain = log_prior_ratio(hub, unit);
    for (const auto& [end, other] : {Edge{unit, hub}, Edge{hub, unit}}) {
      UnitChange change = flipped(end, other);
      const double rest = 1 - group_[other].level / std::fmax(group_[end].incidence, 1e-6);
      change.present_weight = std::fmax(rest, 0);
      gain += group_.gain(change);
    }
    const double slack = tuning::kSwitchSlack - cost(hub, unit) / tuning::kCostPerSlack;
    return std::fmin(
        std::fmax((gain + slack) / tuning::kSwitchScreenScale, tuning::kLeastLogSwitchChance), 0);
  }

  /// Changes both ends, and returns the log acceptance ratio.
  double switch_edge(int hub, int unit) {
    const int stages =
        tuning::kFewestStages + static_cast<int>(cost(hub, unit) / tuning::kCostPerStage);
    const int sign = linked(hub, unit) ? -1 : 1;
    UnitChange at_hub = flipped(hub, unit), at_unit = flipped(unit, hub);
    double gained = log_prior_ratio(hub, unit) + group_.assess(at_hub);
    group_.commit(at_hub);
    block_.gather(unit, tuning::kSwitchDraws, hub);
    at_unit.weight = 1.0 / stages;
    for (int stage = 0; stage < stages; ++stage) {
      if (stage > 0) block_.mix(tuning::kStageShare);
      gained += group_.assess(at_unit);
      group_.commit(at_unit);
    }
    group_.link(unit, hub, sign);
    spent_ += 1 + tuning::kStageShare * stages;
    return gained;
  }

  EdgeGroup& group_;
  Random& random_;
  NodeBlock block_;
  std::vector<double> hub_weights_;  ///< Cumulative, by member.
  double spent_ = 0;
};

}  // namespace

double switch_hub_edges(EdgeGroup& group, std::size_t trials, double least_switch_cost,
                        Random& random, EdgeTallies& tallies) {
  NonequilibriumMove move(group, random);
  for (; trials > 0; --trials) move.trial(least_switch_cost, tallies);
  return move.spent();
}

}  // namespace epiweave::two_component
