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

EdgeGroup::EdgeGroup(Workspace& work, const EdgeGuide& guide, std::span<const LoadCurve> curves,
                     std::span<const std::uint8_t> group_of, std::span<const int> members)
    : work_(work),
      curves_(curves),
      group_of_(group_of),
      members_(members),
      group_(group_of[members.front()]),
      units_(scratch_units(work.spec.units)) {
  const Graph& graph = work.state.graph;
  for (const int a : members) {
    Unit& unit = units_[a];
    unit.changed = false;
    unit.fit = work.likelihood.fits()[a];
    unit.level = guide.level(a);
    unit.slope = curves[a].slope - curves[a].curvature * guide.load(graph, a);
    unit.half_curvature = curves[a].curvature / 2;
    set_keenness(unit);
    unit.neighbours.clear();
    for (const int b : graph.neighbours(a)) {
      if (contains(b)) unit.neighbours.push_back(b);
    }
  }
}

double EdgeGroup::load_change(const UnitChange& change) const {
  const auto level = [&](int unit) { return unit == UnitChange::kNone ? 0 : units_[unit].level; };
  return level(change.added) - level(change.removed);
}

bool EdgeGroup::settle(GraphChange change, double log_ratio, Random& random) {
  for (const UnitChange& unit : change.units()) {
    if (std::ranges::count(units_[unit.unit].neighbours, unit.added) > 0) return false;
  }
  std::vector<double>& effects = work_.state.parameters.values[kUnitEffect];
  std::array<double, 4> moved{};
  for (std::size_t k = 0; k < change.units().size() && !effects.empty(); ++k) {
    UnitChange& unit = change.units()[k];
    unit.endemic_shift = curves_[unit.unit].compensation * load_change(unit);
    const double relative = unit.endemic_shift / work_.likelihood.rates().endemic[unit.unit];
    if (!(relative > -1)) return false;
    // The shift is additive in the rate, so in the effect its Jacobian is exp(-moved).
    moved[k] = std::log1p(relative);
    const double sd = work_.state.parameters.scalar(kUnitSd);
    log_ratio -= moved[k] * (1 + (effects[unit.unit] + moved[k] / 2) / (sd * sd));
  }
  const double gain = change.gain(work_.likelihood, [&](int unit) { return units_[unit].fit; });
  if (!random.accept(log_ratio + gain)) return false;

  for (std::size_t k = 0; k < change.units().size(); ++k) {
    const UnitChange& changed = change.units()[k];
    work_.likelihood.commit(changed);
    Unit& unit = units_[changed.unit];
    unit.changed = true;
    unit.fit = changed.fit;
    unit.slope -= 2 * unit.half_curvature * load_change(changed);
    set_keenness(unit);
    std::erase(unit.neighbours, changed.removed);
    if (changed.added != UnitChange::kNone) unit.neighbours.push_back(changed.added);
    if (!effects.empty()) effects[changed.unit] += moved[k];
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
