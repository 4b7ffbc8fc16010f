#include "intervention/targeting.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace epiweave {
namespace {

SparseMatrix mean_matrix(std::span<const SparseMatrix> draws) {
  std::map<std::pair<int, int>, double> sums;
  for (const SparseMatrix& draw : draws) {
    for (const auto& [source, target, value] : draw.entries) sums[{source, target}] += value;
  }
  SparseMatrix mean{draws[0].size, {}};
  for (const auto& [place, sum] : sums) {
    mean.entries.push_back({place.first, place.second, sum / static_cast<double>(draws.size())});
  }
  return mean;
}

/// All places, by the spread between each and the others.
std::vector<int> places_by_links(const SparseMatrix& matrix) {
  std::vector<double> links(matrix.size);
  for (const auto& [source, target, value] : matrix.entries) {
    if (source == target) continue;
    links[source] += value;
    links[target] += value;
  }
  std::vector<int> places(matrix.size);
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, std::greater{}, [&](int place) { return links[place]; });
  return places;
}

/// The place, not among `chosen`, that lowers the growth rate most. In a large matrix only the
/// most promising are tried: to first order, an entry adds left[target] * value * right[source].
int next_best_place(const SparseMatrix& mean, const PlaceAction& action,
                    const std::vector<int>& chosen) {
  const SparseMatrix now = with_action(mean, action, chosen);
  const DominantEigen eigen = dominant_eigen(now);
  std::vector<double> promise(now.size);
  for (const auto& [source, target, value] : now.entries) {
    const double share = eigen.left[target] * value * eigen.right[source];
    if (action.kind == PlaceAction::Kind::kVaccinate) {
      promise[target] += share;
    } else if (source != target) {
      promise[target] += share;
      promise[source] += share;
    }
  }
  std::vector<int> candidates = places_by_links(now);
  std::erase_if(candidates, [&](int place) { return std::ranges::count(chosen, place) > 0; });
  std::ranges::stable_sort(candidates, std::greater{}, [&](int place) { return promise[place]; });
  const std::size_t affordable = 100'000 / (now.entries.size() + now.size);
  candidates.resize(std::min(candidates.size(), std::max<std::size_t>(affordable, 8)));

  std::vector<double> growth(candidates.size());
  tbb::parallel_for(std::size_t{0}, candidates.size(), [&](std::size_t k) {
    std::vector<int> places = chosen;
    places.push_back(candidates[k]);
    growth[k] = dominant_eigenvalue(with_action(mean, action, places));
  });
  // Where separate parts grow equally fast no single place helps, and promise decides.
  const double least = std::ranges::min(growth) * (1 + 1e-9);
  return candidates[std::ranges::find_if(growth, [&](double g) { return g <= least; }) -
                    growth.begin()];
}

}  // namespace

SparseMatrix with_action(SparseMatrix matrix, const PlaceAction& action,
                         std::span<const int> places) {
  std::vector<bool> acted(matrix.size);
  for (const int place : places) acted[place] = true;
  for (auto& [source, target, value] : matrix.entries) {
    const bool prevented = action.kind == PlaceAction::Kind::kVaccinate
                               ? acted[target]
                               : source != target && (acted[source] || acted[target]);
    if (prevented) value *= 1 - action.effect;
  }
  return matrix;
}

TargetingOutcome target_places(std::span<const SparseMatrix> draws, const PlaceAction& action,
                               int count, std::size_t random_sets, Random& random) {
  const auto growth_by_draw = [&](const std::vector<int>& places) {
    std::vector<double> growth(draws.size());
    tbb::parallel_for(std::size_t{0}, draws.size(), [&](std::size_t k) {
      growth[k] = dominant_eigenvalue(with_action(draws[k], action, places));
    });
    return growth;
  };
  const SparseMatrix mean = mean_matrix(draws);
  TargetingOutcome outcome;
  while (std::ssize(outcome.places) < count) {
    outcome.places.push_back(next_best_place(mean, action, outcome.places));
    outcome.best.push_back(growth_by_draw(outcome.places));
  }
  const std::vector<int> all = places_by_links(mean);
  outcome.most_linked = growth_by_draw({all.begin(), all.begin() + count});

  const std::uint64_t seed = random();
  outcome.random.resize(random_sets);
  tbb::parallel_for(std::size_t{0}, random_sets, [&](std::size_t k) {
    std::vector<int> places = all;
    Random(seed, k).shuffle(places);
    places.resize(count);
    outcome.random[k] =
        dominant_eigenvalue(with_action(draws[k * draws.size() / random_sets], action, places));
  });
  for (std::size_t k = 0; k < random_sets; ++k) {
    const double best = outcome.best.back()[k * draws.size() / random_sets];
    if (outcome.random[k] > best * (1 + 1e-9)) ++outcome.random_worse;
  }
  outcome.random_worse /= static_cast<double>(random_sets);
  return outcome;
}

}  // namespace epiweave
