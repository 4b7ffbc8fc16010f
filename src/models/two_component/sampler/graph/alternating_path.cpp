#include "models/two_component/sampler/graph/alternating_path.hpp"

#include <cmath>

namespace epiweave::two_component {
namespace {

constexpr int kEnd = -1;

/// The ways out of a unit, of which the first is the way in.
class Exits {
 public:
  explicit Exits(std::size_t most) : room_(most) {}

  void clear() { exits_ = {room_.data(), 0}; }
  void add(int unit, double log_weight) {
    exits_ = {room_.data(), exits_.size() + 1};
    exits_.back() = {unit, static_cast<float>(log_weight)};
  }
  void close(int unit) {
    for (Exit& exit : exits_) exit.weight = exit.unit == unit ? -1e4F : exit.weight;
  }

  /// Liu's (1996) Metropolised Gibbs step, which turns back less often than a Gibbs step.
  int choose(Random& random) {
    const float top = std::ranges::max(exits_, {}, &Exit::weight).weight;
    for (Exit& exit : exits_)
      exit.weight = exit.weight - top < -60 ? 0 : std::exp(exit.weight - top);
    const std::span<const Exit> others = std::span(exits_).subspan(1);
    double total = 0;
    for (const Exit& exit : others) total += exit.weight;
    double pick = random.uniform() * total;
    for (const Exit& exit : others) {
      pick -= exit.weight;
      if (pick >= 0) continue;
      if (random.uniform() * (total - exit.weight + exits_[0].weight) < total) return exit.unit;
      break;
    }
    return exits_[0].unit;
  }

 private:
  struct Exit {
    int unit;
    float weight;
  };
  std::vector<Exit> room_;
  std::span<Exit> exits_;
};

class PathWalk {
 public:
  PathWalk(EdgeGroup& group, std::size_t most_draws, Random& random)
      : group_(group),
        phase_(group.phase()),
        random_(random),
        most_draws_(most_draws),
        places_(phase_.group_of.size()),
        start_chances_(2 * places_.size()) {
    for (const int unit : group.members()) {
      level_variance_ += (group[unit].level - 1) * (group[unit].level - 1) /
                         static_cast<double>(group.members().size());
    }
    for (const int unit : group.members()) set_start_chances(unit);
  }

  double run(std::size_t starts, EdgeTallies& tallies) {
    const std::span<const int> members = group_.members();
    for (; starts > 0; --starts) {
      const std::uint64_t bits = random_(), start = ((bits >> 32) * 2 * members.size()) >> 32;
      const int unit = members[start / 2];
      if (static_cast<std::uint32_t>(bits) < start_chances_[2 * unit + start % 2])
        attempt(unit, start % 2 == 0 ? 1 : -1, tallies);
    }
    return visits_;
  }

 private:
  void set_start_chances(int unit) {
    for (const int sign : {1, -1}) {
      start_chances_[2 * unit + (sign > 0 ? 0 : 1)] = static_cast<std::uint32_t>(
          0x1.ffp31F *
          std::exp(static_cast<float>(log_end_weight(unit, sign) - tuning::kPathEndWeight)));
    }
  }

  void attempt(int unit, int sign, EdgeTallies& tallies) {
    changes_.clear();
    const bool ended = walk(unit, sign);
    std::erase_if(changes_,
                  [](const UnitChange& c) { return c.added.empty() && c.removed.empty(); });
    // The estimate is taken back to where the path began, and summed on the way.
    double estimate = 0;
    for (const UnitChange& change : changes_) {
      for (const int other : change.added) {
        group_.link(change.unit, other, -1);
        estimate -= group_.overlap_penalty(change.unit, other);
      }
      for (const int other : change.removed) {
        estimate += group_.overlap_penalty(change.unit, other);
        group_.link(change.unit, other, 1);
      }
      estimate += group_[change.unit].gain(group_.incidence_change(change));
      for (const int other : change.added)
        estimate += other < change.unit ? phase_.score(change.unit, other) : 0;
      for (const int other : change.removed)
        estimate -= other < change.unit ? phase_.score(change.unit, other) : 0;
    }
    if (!ended || changes_.empty()) return;
    std::ptrdiff_t gained = 0;
    for (const UnitChange& change : changes_)
      gained += std::ssize(change.added) - std::ssize(change.removed);
    MoveTally& tally = tallies[gained == 0 ? 2 : static_cast<std::size_t>(gained < 0)];
    tally.proposed += 1;
    if (!group_.settle(changes_, -estimate, random_)) return;
    tally.accepted += 1;
    for (const UnitChange& change : changes_) set_start_chances(change.unit);
  }

  /// From a unit that takes a neighbour (sign 1) or drops one (sign -1). False if it gave up, as
  /// the same path backwards would too.
  bool walk(int unit, int sign) {
    for (int from = kEnd, visits = 0; visits < tuning::kMostPathVisits; ++visits, sign = -sign) {
      visits_ += 1;
      if (from != kEnd) link(unit, from, -sign);
      exits_.clear();
      draws_ = std::clamp(static_cast<std::size_t>(tuning::kPathDrawsPerNeighbour *
                                                   phase_.proposals.typical_degree(unit)),
                          tuning::kFewestPathDraws, most_draws_);
      log_odds_ = phase_.log_odds - std::log(static_cast<double>(draws_));
      if (from != kEnd) exits_.add(from, log_weight(unit, from, sign));
      exits_.add(kEnd, log_end_weight(unit, sign));
      list_exits(unit, from, sign);
      const int to = exits_.choose(random_);
      if (to == kEnd) return true;
      link(unit, to, sign);
      from = std::exchange(unit, to);
    }
    return false;
  }

  /// New neighbours are a sample, in which the one that was just dropped has a place.
  void list_exits(int unit, int from, int sign) {
    const std::vector<int>& neighbours = group_[unit].neighbours;
    if (sign < 0) {
      for (const int other : neighbours) {
        if (other != from) exits_.add(other, log_weight(unit, other, sign));
      }
      return;
    }
    phase_.draw_in_group(phase_.proposals.likely(), unit, draws_ - (from == kEnd ? 0 : 1), random_,
                         drawn_);
    // No branch waits for the tables, so their entries are fetched at once.
    for (const int other : drawn_) exits_.add(other, log_weight(unit, other, sign));
    for (const int other : neighbours) exits_.close(other);
  }

  /// An edge's score and prior count from when one end takes it until both have dropped it.
  double log_weight(int unit, int other, int sign) const {
    const double gain =
        group_[unit].gain(sign * group_[other].level) - sign * group_.overlap_penalty(unit, other);
    if (sign < 0) return gain;
    return gain + phase_.score(unit, other) + group_.prior().pair_term(unit, other) + log_odds_ -
           phase_.proposals.likely().log_probability(unit, other);
  }

  /// Small where a path that started here would get nowhere, which spares most of those starts.
  double log_end_weight(int unit, int sign) const {
    // The log of the mean weight of a neighbour, if levels are normal.
    const EdgeGroup::Unit& at = group_[unit];
    const double gain = (at.gain(sign) + at.slope * at.slope * level_variance_ / 2) /
                        (1 + 2 * at.half_curvature * level_variance_);
    return std::fmin(gain + 1, tuning::kPathEndWeight);
  }

  void link(int unit, int other, int sign) {
    group_.link(unit, other, sign);
    std::size_t& place = places_[unit];
    if (place >= changes_.size() || changes_[place].unit != unit) {
      place = changes_.size();
      changes_.emplace_back().unit = unit;
    }
    UnitChange& change = changes_[place];
    UnitChange::Units& opposite = sign > 0 ? change.removed : change.added;
    if (const auto found = std::ranges::find(opposite, other); found != opposite.end()) {
      opposite.erase(found);
    } else {
      (sign > 0 ? change.added : change.removed).push_back(other);
    }
  }

  EdgeGroup& group_;
  const EdgePhase& phase_;
  Random& random_;
  std::size_t most_draws_;
  std::size_t draws_ = 0;  ///< At the unit being visited.
  double log_odds_ = 0;    ///< Of an edge, shared among the draws that could have found it.
  double level_variance_ = 0, visits_ = 0;
  std::vector<UnitChange> changes_;           ///< The net change of each unit visited.
  std::vector<std::size_t> places_;           ///< Where a unit is in `changes_`, if it is.
  std::vector<std::uint32_t> start_chances_;  ///< By unit and sign, in units of 2^-32.
  std::vector<int> drawn_;
  Exits exits_{group_.members().size() + most_draws_ + 1};
};

}  // namespace

double walk_paths(EdgeGroup& group, std::size_t starts, std::size_t most_draws, Random& random,
                  EdgeTallies& tallies) {
  return PathWalk(group, most_draws, random).run(starts, tallies);
}

}  // namespace epiweave::two_component
