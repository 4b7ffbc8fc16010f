#include "models/two_component/model/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "graph/paths.hpp"
#include "models/two_component/model/distances.hpp"
#include "models/two_component/model/spec.hpp"

// The constants here were chosen on German and Hungarian weekly counts, in the years before those
// that docs/forecasts.md scores. Halving or doubling one moves the log score by tenths of a
// percent.

namespace epiweave::two_component {
namespace {

using Sources = std::vector<Neighbourhoods::Source>;

Neighbourhoods neighbourhoods_of(const Spec& spec) {
  constexpr std::size_t kNearest = 5;  // About as many as border a district.
  constexpr int kMostHops = 8;
  constexpr double kReach = 1.5;  // In hops.
  using enum Settings::Graph;
  const int units = static_cast<int>(spec.units);
  const Graph graph = spec.chosen.graph == kGiven  ? spec.data.graph
                      : spec.chosen.graph == kNone ? Graph(units)
                                                   : nearest_units(spec.data, kNearest);
  Neighbourhoods places{spec.offsets, std::vector<Sources>(units), std::vector<Sources>(units),
                        graph.edge_count() > 0};
  for (double& share : places.shares) share /= units;
  for (int unit = 0; unit < units && places.linked; ++unit) {
    const std::vector<int> hops = hop_distances(graph, unit);
    for (int other = 0; other < units; ++other) {
      if (hops[other] < 1 || hops[other] > kMostHops) continue;
      places.region[unit].push_back({other, std::exp((1 - hops[other]) / kReach)});
      if (hops[other] == 1) places.near[unit].push_back({other, 1});
    }
  }
  return places;
}

template <class Value>
double weighted_sum(const Sources& sources, Value value) {
  double sum = 0;
  for (const auto [unit, weight] : sources) sum += weight * value(unit);
  return sum;
}

/// The logarithm of observed over expected, as if both had `prior` more cases.
double log_excess(double observed, double expected, double prior = 1) {
  return std::log((observed + prior) / (expected + prior));
}

}  // namespace

History::History(const Neighbourhoods& places) : places_(&places), units_(places.shares.size()) {
  for (std::size_t i = 0; i < units_.size(); ++i)
    units_[i].share = units_[i].lasting_share = units_[i].baseline = places.shares[i];
  width_ = labels().size() + 1;
  terms_.resize(units_.size() * width_);
}

void History::add(Sums& sums, double value) {
  for (std::size_t k = 0; k < kMemories; ++k) sums[k] = kDecays[k] * sums[k] + value;
}

std::vector<double> History::completed(std::span<const double> counts) const {
  // Before row 0 the baselines are mere shares, and say nothing of the level.
  double seen = time_ == 0 ? 0.01 : 1, expected = seen;
  for (std::size_t i = 0; i < units_.size(); ++i) {
    if (std::isnan(counts[i])) continue;
    seen += counts[i];
    expected += units_[i].baseline;
  }
  std::vector<double> all(counts.begin(), counts.end());
  for (std::size_t i = 0; i < units_.size(); ++i) {
    if (std::isnan(all[i])) all[i] = units_[i].baseline * seen / expected;
  }
  return all;
}

void History::observe(std::span<const double> counts) {
  const std::vector<double> all = completed(counts);
  const auto count_of = [&](int unit) { return all[unit]; };
  double total = 0;
  for (std::size_t i = 0; i < units_.size(); ++i) {
    Unit& unit = units_[i];
    total += all[i];
    add(unit.own, all[i]);
    add(unit.near, weighted_sum(places_->near[i], count_of));
    add(unit.region, weighted_sum(places_->region[i], count_of));
    if (time_ == 0) continue;
    const bool missing = std::isnan(counts[i]);
    // The chance of a 0 is that under an overdispersion of 1/2.
    const double root = 1 + unit.baseline / 2;
    add(unit.zeros,
        missing ? unit.zeros[k46] / rows_[k46] : (all[i] == 0 ? 1 : 0) - 1 / (root * root));
    add(unit.errors,
        missing ? unit.errors[k46] / rows_[k46] : std::abs(log_excess(all[i], unit.baseline)));
  }
  add(national_, total);
  add(rows_, 1);
  ++time_;
  update_terms();
}

template <class Take>
void History::for_each_term(std::size_t i, Take take) const {
  const Unit& unit = units_[i];
  const auto units = static_cast<double>(units_.size());
  const double people = places_->shares[i];
  const auto each = [&](const char* stem, std::initializer_list<Memory> memories, auto value) {
    for (const Memory memory : memories) take(stem, memory, value(memory));
  };

  take("baseline", kAll, std::log(unit.share / (people * units)) + log_level_[k1]);
  // Scaled down, so that under the common prior this coefficient stays nearer 0: at any other value
  // the level runs away or is pulled back.
  take("level", kAll, (log_level_[k1] - std::log(units)) / 5);
  each("national", {k0, k3, k46}, [&](Memory m) { return log_level_[m] - log_level_[k1]; });
  each("zeros", {k3, k46}, [&](Memory m) { return unit.zeros[m] / (rows_[m] + 1); });
  each("errors", {k3, k46}, [&](Memory m) { return unit.errors[m] / (rows_[m] + 1); });
  if (units_.size() == 1) return;

  take("population", kAll, std::log(people * units));
  take("share", kAll, std::log(unit.lasting_share / people));
  take("share", k46, std::log(unit.share / unit.lasting_share));
  Sums own{};
  each("own", {k0, k1, k3, k10},
       [&](Memory m) { return own[m] = log_excess(unit.own[m], unit.share * national_[m]); });
  // With an eighth of the shrinkage, a single case counts where cases are rare.
  each("rare", {k0, k1, k3, k10},
       [&](Memory m) { return log_excess(unit.own[m], unit.share * national_[m], 0.125); });
  // A square near 0, but with a bounded slope, so that an outbreak cannot feed on itself ever
  // faster.
  each("bend", {k0, k1, k3}, [&](Memory m) { return std::sqrt(1 + own[m] * own[m]) - 1; });
  if (!places_->linked) return;

  const auto share_of = [&](int other) { return units_[other].share; };
  const Sources& region = places_->region[i];
  double regional = 0, regional_people = 0;
  for (const auto [other, weight] : region) {
    regional += weight * share_of(other);
    regional_people += weight * places_->shares[other];
  }
  take("neighbours", k1,
       log_excess(unit.near[k1], weighted_sum(places_->near[i], share_of) * national_[k1]));
  each("region", {k0, k1, k3, k10},
       [&](Memory m) { return log_excess(unit.region[m], regional * national_[m]); });
  take("region_share", k46, region.empty() ? 0 : std::log(regional / regional_people));
}

void History::update_terms() {
  for (std::size_t m = 0; m < kMemories; ++m)
    log_level_[m] = std::log((national_[m] + 1) / rows_[m]);
  // Each share shrinks to the one before it, as if from a few cases more.
  for (std::size_t i = 0; i < units_.size(); ++i) {
    Unit& unit = units_[i];
    unit.lasting_share = (unit.own[kAll] + 2) / (national_[kAll] + 2 / places_->shares[i]);
    unit.share = (unit.own[k46] + 4) / (national_[k46] + 4 / unit.lasting_share);
    unit.baseline = unit.share * (national_[k1] + 1) / rows_[k1] * (unit.own[k1] + 1) /
                    (unit.share * national_[k1] + 1);
  }
  double* next = terms_.data();
  for (std::size_t i = 0; i < units_.size(); ++i)
    for_each_term(i, [&](const char*, Memory, double value) { *next++ = value; });
}

std::vector<std::string> History::labels() const {
  constexpr std::array kHalfLives{"_0", "_1", "_3", "_10", "_46", ""};
  std::vector<std::string> all;
  for_each_term(0, [&](const char* stem, Memory memory, double) {
    all.push_back(fmt::format("{}{}", stem, kHalfLives[memory]));
  });
  all.erase(all.begin());
  return all;
}

HistoryTable::HistoryTable(const Spec& spec)
    : places(neighbourhoods_of(spec)),
      end(places),
      labels(end.labels()),
      terms_(spec.precision, spec.units * (labels.size() + 1), spec.data.times.size() - 1) {
  constexpr double kMostGrowth = 1000;
  const std::span<const double> counts = spec.data.counts;
  for (std::size_t t = 0; t < spec.data.times.size(); ++t) {
    for (std::size_t i = 0, row = 0; t > 0 && i < spec.units; ++i) {
      for (const double value : end.terms(i)) terms_.set(row++, t - 1, value);
    }
    end.observe(counts.subspan(t * spec.units, spec.units));
  }
  ceilings.resize(spec.units);
  for (std::size_t t = 0; t < spec.data.times.size(); ++t) {
    double total = 0;
    for (std::size_t i = 0; i < spec.units; ++i) total += std::fmax(spec.data.count(t, i), 0);
    for (std::size_t i = 0; i < spec.units; ++i) {
      const double size = std::fmax(spec.data.count(t, i), places.shares[i] * total);
      ceilings[i] = std::max(ceilings[i], kMostGrowth * (size + 1));
    }
  }
}

}  // namespace epiweave::two_component
