// An episode grows from a peak, through adjacent times and near units, for as long as the excess
// is at least half of the peak's. It describes the posterior mean, and is no test of significance.

#include "models/two_component/posterior/episodes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "models/two_component/model/distances.hpp"

namespace epiweave::two_component {
namespace {

constexpr std::size_t kMostEpisodes = 10, kNearUnits = 6;
/// A smaller excess, on the log scale, or a weaker episode is not worth a reader's time.
constexpr double kLeastExcess = 0.3, kLeastStrength = 5;

/// The shocks less the national one, and less each unit's median over the surrounding season.
std::vector<double> excess_of(const Spec& spec, std::vector<double> shocks) {
  const std::size_t units = spec.units, steps = spec.steps;
  const auto median = [](std::vector<double> values) {
    std::ranges::nth_element(values,
                             values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2));
    return values[values.size() / 2];
  };
  // Among very few units, an outbreak in one would move the median.
  for (std::size_t t = 0; t < steps && units > 2; ++t) {
    const std::span<double> row(&shocks[t * units], units);
    const double national = median({row.begin(), row.end()});
    for (double& shock : row) shock -= national;
  }
  const auto reach = static_cast<std::size_t>(std::clamp(spec.period / 2, 6.0, 60.0));
  std::vector<double> excess(shocks.size()), series(steps);
  for (std::size_t i = 0; i < units; ++i) {
    for (std::size_t t = 0; t < steps; ++t) series[t] = shocks[t * units + i];
    for (std::size_t t = 0; t < steps; ++t) {
      const std::size_t first = t - std::min(t, reach), last = std::min(t + reach + 1, steps);
      excess[t * units + i] = series[t] - median({series.data() + first, series.data() + last});
    }
  }
  return excess;
}

}  // namespace

std::vector<Episode> find_episodes(const Spec& spec, const std::vector<double>& shocks,
                                   const std::vector<double>& endemic,
                                   const std::vector<double>& epidemic) {
  const std::size_t units = spec.units;
  const std::vector<double> excess = excess_of(spec, shocks);
  const Graph near = nearest_units(spec.data, kNearUnits);
  std::vector<std::size_t> peaks;
  for (std::size_t k = 0; k < excess.size(); ++k) {
    if (excess[k] > kLeastExcess) peaks.push_back(k);
  }
  std::ranges::stable_sort(peaks, std::greater{}, [&](std::size_t k) { return excess[k]; });

  std::vector<Episode> episodes;
  std::vector<std::size_t> owner(excess.size());  // The peak that a cell was reached from, plus 1.
  for (const std::size_t peak : peaks) {
    if (owner[peak] != 0) continue;
    std::vector<std::size_t> cells{peak};
    owner[peak] = peak + 1;
    bool shoulder = false;  // Of a higher peak.
    const auto reach = [&](std::size_t k) {
      if (k >= excess.size() || excess[k] < excess[peak] / 2 || owner[k] == peak + 1) return;
      shoulder = shoulder || owner[k] != 0;
      if (owner[k] != 0) return;
      owner[k] = peak + 1;
      cells.push_back(k);
    };
    for (std::size_t next = 0; next < cells.size() && !shoulder; ++next) {
      const std::size_t k = cells[next], row = k - k % units;
      if (row > 0) reach(k - units);
      reach(k + units);
      for (const int other : near.neighbours(static_cast<int>(k % units))) reach(row + other);
    }
    if (shoulder) continue;

    Episode episode{{peak / units + 1, peak % units}, spec.steps, 0, {}, std::exp(excess[peak])};
    std::map<std::size_t, double> by_unit;
    for (const std::size_t k : cells) {
      const std::size_t time = k / units + 1;
      episode.first = std::min(episode.first, time);
      episode.last = std::max(episode.last, time);
      const double seen = spec.data.count(time, k % units);
      if (std::isnan(seen)) continue;
      const double without = endemic[k] * std::exp(-excess[k]) + epidemic[k];
      episode.cases += seen;
      episode.expected += without;
      episode.strength += cell_gain(seen, endemic[k] + epidemic[k], without, 0);
      by_unit[k % units] += seen - without;
    }
    for (const auto& entry : by_unit) episode.units.push_back(entry.first);
    std::ranges::stable_sort(episode.units, std::greater{},
                             [&](std::size_t i) { return by_unit[i]; });
    if (episode.strength > kLeastStrength) episodes.push_back(std::move(episode));
  }
  std::ranges::stable_sort(episodes, std::greater{}, &Episode::strength);
  episodes.resize(std::min(episodes.size(), kMostEpisodes));
  return episodes;
}

}  // namespace epiweave::two_component
