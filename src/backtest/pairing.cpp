#include "backtest/pairing.hpp"

#include <algorithm>
#include <map>

#include "base/csv.hpp"
#include "base/error.hpp"

namespace epiweave {
namespace {

using OriginPair = std::pair<const OriginForecast*, const OriginForecast*>;

/// The place in `second` of each location of `first`.
std::vector<std::size_t> matching_locations(const BacktestRecord& first,
                                            const BacktestRecord& second) {
  if (first.units.size() != second.units.size()) {
    fail_input("the first has {} unit(s) and the second {}", first.units.size(),
               second.units.size());
  }
  std::vector<std::size_t> places;
  for (const std::string& unit : first.units) {
    places.push_back(std::ranges::find(second.units, unit) - second.units.begin());
    if (places.back() == second.units.size()) fail_input("only the first has the unit {}", unit);
  }
  places.push_back(second.units.size());
  return places;
}

std::vector<OriginPair> shared_origins(const BacktestRecord& first, const BacktestRecord& second) {
  std::map<std::string, const OriginForecast*> by_time;
  for (const OriginForecast& origin : second.origins) {
    if (origin.failure.empty()) by_time[second.times[origin.row]] = &origin;
  }
  std::vector<OriginPair> shared;
  for (const OriginForecast& origin : first.origins) {
    const auto other = by_time.find(first.times[origin.row]);
    if (origin.failure.empty() && other != by_time.end())
      shared.emplace_back(&origin, other->second);
  }
  if (shared.empty())
    fail_input("they share no origin. Give both the same --last-origin and --every");
  return shared;
}

/// One score of one group, origin by origin.
class PairTally {
 public:
  void add(std::size_t origin, double first, double second) {
    if (std::isunordered(first, second)) return;
    if (origin != origin_) differences_.emplace_back();
    origin_ = origin;
    differences_.back().above += second - first;
    ++differences_.back().below;
    first_ += first;
    second_ += second;
    ++count_;
  }
  PairedScore finish(std::size_t overlap) const {
    return {first_ / count_, second_ / count_, serial_ratio(differences_, overlap)};
  }

 private:
  std::size_t origin_ = SIZE_MAX;
  std::vector<RatioTerm> differences_;
  double first_ = 0, second_ = 0, count_ = 0;
};

}  // namespace

PairedBacktests pair_backtests(const BacktestRecord& first, const BacktestRecord& second) {
  const std::vector<std::size_t> places = matching_locations(first, second);
  const std::vector<OriginPair> origins = shared_origins(first, second);
  PairedBacktests paired{origins.size(), std::min(first.design.horizon, second.design.horizon)};
  const std::vector<ScoreGroup> groups = score_groups(paired.horizon);
  std::vector<std::array<PairTally, kPairedScores.size()>> tallies(groups.size());
  for (const auto& [own, other] : origins) {
    for (std::size_t k = 0; k < paired.horizon * places.size(); ++k) {
      const std::size_t step = k / places.size(), location = k % places.size();
      const CellForecast &a = own->cells[k], &b = other->cells[k - location + places[location]];
      if (std::isnan(a.observed) != std::isnan(b.observed) ||
          std::islessgreater(a.observed, b.observed)) {
        fail_input("at time {}, the count of {} is {} in the first and {} in the second",
                   first.times[own->row + 1 + step], first.location(location),
                   csv_number(a.observed), csv_number(b.observed));
      }
      const Scores ours = scores_of(a), theirs = scores_of(b);
      for (std::size_t g = 0; g < groups.size(); ++g) {
        if (!groups[g].holds(step, location, first.units.size())) continue;
        for (std::size_t s = 0; s < kPairedScores.size(); ++s)
          tallies[g][s].add(own->row, ours[kPairedScores[s]], theirs[kPairedScores[s]]);
      }
    }
  }
  const std::size_t every = std::max(first.design.every, second.design.every);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const std::size_t reach = groups[g].horizon > 0 ? groups[g].horizon : paired.horizon;
    paired.groups.push_back({groups[g]});
    for (std::size_t s = 0; s < kPairedScores.size(); ++s)
      paired.groups[g].scores[s] = tallies[g][s].finish(origin_overlap(reach, every));
  }
  return paired;
}

}  // namespace epiweave
