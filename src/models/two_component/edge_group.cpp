#include "models/two_component/edge_group.hpp"

#include <cmath>

namespace epiweave::two_component {
namespace {

/// Kept between phases only to spare allocations.
std::span<EdgeGroup::Unit> scratch_units(std::size_t count) {
  thread_local std::vector<EdgeGroup::Unit> units;
  units.resize(count);
  return units;
}

void set_keenness(EdgeGroup::Unit& unit) {
  unit.gaining = std::exp(unit.log_keenness(1));
  unit.losing = std::exp(unit.log_keenness(-1));
}

}  // namespace

EdgeGroup::EdgeGroup(Workspace& work, const EdgePhase& phase, std::span<const int> members)
    : work_(work),
      phase_(phase),
      members_(members),
      group_(phase.group_of[members.front()]),
      units_(scratch_units(work.spec.units)) {
  const Graph& graph = work.state.graph;
  for (const int a : members) {
    Unit& unit = units_[a];
    unit.changed = false;
    unit.fit = work.likelihood.fits()[a];
    unit.level = phase.guide.level(a);
    unit.slope = phase.curves[a].slope - phase.curves[a].curvature * phase.guide.load(graph, a);
    unit.half_curvature = phase.curves[a].curvature / 2;
    set_keenness(unit);
    unit.neighbours.clear();
    for (const int b : graph.neighbours(a)) {
      if (contains(b)) unit.neighbours.push_back(b);
    }
  }
}

double EdgeGroup::load_change(const UnitChange& change) const {
  double sum = 0;
  for (const int other : change.added) sum += units_[other].level;
  for (const int other : change.removed) sum -= units_[other].level;
  return sum;
}

double EdgeGroup::effect_shift(const UnitChange& change) const {
  const double relative = change.endemic_shift / work_.likelihood.rates().endemic[change.unit];
  return relative > -1 ? std::log1p(relative) : NAN;
}

bool EdgeGroup::settle(std::span<UnitChange> changes, double log_ratio, Random& random) {
  std::vector<double>& effects = work_.state.parameters.values[kUnitEffect];
  for (UnitChange& change : changes) {
    for (const int other : change.added) {
      if (std::ranges::count(units_[change.unit].neighbours, other) > 0) return false;
    }
    if (effects.empty()) continue;
    change.endemic_shift = phase_.curves[change.unit].compensation * load_change(change);
    // The shift is additive in the rate, so in the effect its Jacobian is exp(-moved).
    const double moved = effect_shift(change), sd = work_.state.parameters.scalar(kUnitSd);
    log_ratio -= moved * (1 + (effects[change.unit] + moved / 2) / (sd * sd));
  }
  const auto fit_of = [&](int unit) { return units_[unit].fit; };
  if (std::isnan(log_ratio) ||
      !random.accept(log_ratio + exact_gain(work_.likelihood, changes, fit_of)))
    return false;

  for (const UnitChange& change : changes) {
    if (!effects.empty()) effects[change.unit] += effect_shift(change);
    work_.likelihood.commit(change);
    for (const int other : change.removed) link(change.unit, other, -1);
    for (const int other : change.added) link(change.unit, other, 1);
    Unit& unit = units_[change.unit];
    unit.changed = true;
    unit.fit = change.fit;
    set_keenness(unit);
  }
  return true;
}

void EdgeGroup::finish() {
  for (const int a : members_) {
    Unit& unit = units_[a];
    if (!unit.changed) continue;
    for (const int b : work_.state.graph.neighbours(a)) {
      if (!contains(b)) unit.neighbours.push_back(b);
    }
    work_.state.graph.swap_neighbours(a, unit.neighbours);
  }
}

}  // namespace epiweave::two_component
