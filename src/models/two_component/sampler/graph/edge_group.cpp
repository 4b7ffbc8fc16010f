#include "models/two_component/sampler/graph/edge_group.hpp"

#include <cmath>

namespace epiweave::two_component {
namespace {

/// Kept between phases only to spare allocations.
std::span<EdgeGroup::Unit> scratch_units(std::size_t count) {
  thread_local std::vector<EdgeGroup::Unit> units;
  units.resize(count);
  return units;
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
    unit.level = phase.surrogate.level(a);
    unit.incidence = phase.surrogate.incidence(graph, a);
    unit.slope = phase.curves[a].slope - phase.curves[a].curvature * unit.incidence;
    unit.half_curvature = phase.curves[a].curvature / 2;
    unit.neighbours.clear();
    unit.outsiders.clear();
    for (const int b : graph.neighbours(a))
      (contains(b) ? unit.neighbours : unit.outsiders).push_back(b);
  }
}

double EdgeGroup::incidence_change(const UnitChange& change) const {
  double sum = 0;
  for (const int other : change.added) sum += units_[other].level;
  for (const int other : change.removed) sum -= units_[other].level;
  return sum * change.weight;
}

double EdgeGroup::compensate(UnitChange& change) const {
  const IncidenceCurve& curve = phase_.curves[change.unit];
  if (curve.compensation == 0) return 0;
  const double before = work_.likelihood.rates().endemic[change.unit];
  const double y = before - curve.reserve / before + curve.compensation * incidence_change(change);
  // This is e + reserve / e: the derivative of y by the effect.
  const double stretch = std::sqrt(y * y + 4 * curve.reserve);
  const double after = y > 0 ? (stretch + y) / 2 : 2 * curve.reserve / (stretch - y);
  if (!(after > 0)) return kImpossible;
  change.endemic_shift = after - before;
  change.effect_shift = std::log(after / before);
  return std::log((before + curve.reserve / before) / stretch) + log_effect_ratio(change);
}

double EdgeGroup::log_effect_ratio(const UnitChange& change) const {
  const Parameters& parameters = work_.state.parameters;
  const double midway = parameters.values[kUnitEffect][change.unit] + change.effect_shift / 2;
  const double sd = parameters.scalar(kUnitSd);
  return -change.effect_shift * midway / (sd * sd);
}

double EdgeGroup::gain(UnitChange& change) const {
  work_.likelihood.evaluate(change);
  return phase_.power * (change.fit - units_[change.unit].fit);
}

double EdgeGroup::assess(UnitChange& change) const {
  const double log_ratio = compensate(change);
  return log_ratio == kImpossible ? kImpossible : log_ratio + gain(change);
}

void EdgeGroup::commit(const UnitChange& change) {
  if (change.effect_shift != 0)
    work_.state.parameters.values[kUnitEffect][change.unit] += change.effect_shift;
  work_.likelihood.commit(change);
  if (change.weight == 1) {
    for (const int other : change.removed) link(change.unit, other, -1);
    for (const int other : change.added) link(change.unit, other, 1);
  }
  Unit& unit = units_[change.unit];
  unit.changed = true;
  unit.fit = change.fit;
}

void EdgeGroup::walk_effect(int unit, Random& random) {
  if (!work_.spec.has(kUnitEffect)) return;
  const double spread =
      work_.state.parameters.scalar(kUnitSd) *
      std::exp(random.uniform(tuning::kLeastLogEffectStep, tuning::kMostLogEffectStep));
  UnitChange change{.unit = unit, .effect_shift = random.normal(0, spread)};
  change.endemic_shift = work_.likelihood.rates().endemic[unit] * std::expm1(change.effect_shift);
  if (random.accept(gain(change) + log_effect_ratio(change))) commit(change);
}

EdgeGroup::Snapshot EdgeGroup::save(int unit) const {
  return {unit, units_[unit].neighbours, units_[unit].fit, work_.likelihood.rates().endemic[unit]};
}

void EdgeGroup::restore(const Snapshot& snapshot) {
  const double endemic = work_.likelihood.rates().endemic[snapshot.unit];
  UnitChange change{
      .unit = snapshot.unit, .endemic_shift = snapshot.endemic - endemic, .fit = snapshot.fit};
  if (change.endemic_shift != 0) change.effect_shift = std::log(snapshot.endemic / endemic);
  const std::vector<int>& now = units_[snapshot.unit].neighbours;
  const auto not_in = [](const std::vector<int>& units) {
    return [&units](int unit) { return std::ranges::count(units, unit) == 0; };
  };
  std::ranges::copy_if(snapshot.neighbours, std::back_inserter(change.added), not_in(now));
  std::ranges::copy_if(now, std::back_inserter(change.removed), not_in(snapshot.neighbours));
  commit(change);
}

bool EdgeGroup::settle(std::span<UnitChange> changes, double log_ratio, Random& random) {
  for (const UnitChange& change : changes) {
    for (const int other : change.added) {
      if (std::ranges::count(units_[change.unit].neighbours, other) > 0) return false;
    }
  }
  for (UnitChange& change : changes) log_ratio += assess(change);
  if (!random.accept(log_ratio)) return false;
  for (const UnitChange& change : changes) commit(change);
  return true;
}

void EdgeGroup::finish() {
  for (const int a : members_) {
    Unit& unit = units_[a];
    if (!unit.changed) continue;
    unit.neighbours.insert(unit.neighbours.end(), unit.outsiders.begin(), unit.outsiders.end());
    work_.state.graph.swap_neighbours(a, unit.neighbours);
  }
}

}  // namespace epiweave::two_component
