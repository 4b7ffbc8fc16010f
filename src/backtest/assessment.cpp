#include "backtest/assessment.hpp"

#include <algorithm>

namespace epiweave {
namespace {

void put_interval_score(Scores& scores, score::Index first, IntervalScore own,
                        IntervalScore baseline) {
  std::ranges::copy(std::array{own.sum(), own.dispersion, own.overprediction, own.underprediction,
                               baseline.sum()},
                    scores.begin() + first);
}

/// A ratio of scores is positive, so its interval is taken on the log scale.
SerialEstimate skill_of(const SerialEstimate& ratio) {
  const double factor = ratio.value > 0 ? std::exp(ratio.high / ratio.value - 1) : NAN;
  return {1 - ratio.value, 1 - ratio.value * factor, 1 - ratio.value / factor};
}

/// Gathers the forecasts of one group, origin by origin.
class GroupTally {
 public:
  explicit GroupTally(ScoreGroup group) : sums_{group} {}

  const ScoreGroup& group() const { return sums_.group; }

  void add(std::size_t origin, const Scores& scores, const Pit& pit) {
    if (origin != origin_) {
      for (auto* terms : {&ratios_, &log_ratios_, &covered_}) terms->emplace_back();
      origin_ = origin;
    }
    ++sums_.forecasts;
    for (std::size_t k = 0; k < scores.size(); ++k) {
      if (std::isnan(scores[k])) continue;
      sums_.means[k] += scores[k];
      ++counts_[k];
    }
    for (std::size_t bin = 0; bin < kPitBins; ++bin) {
      sums_.pit[bin] += pit.share_within(static_cast<double>(bin) / kPitBins,
                                         static_cast<double>(bin + 1) / kPitBins);
    }
    add_pair(ratios_.back(), scores[score::kWis], scores[score::kBaselineWis]);
    add_pair(log_ratios_.back(), scores[score::kLogWis], scores[score::kBaselineLogWis]);
    covered_.back().above += scores[score::kPitCoverage90];
    ++covered_.back().below;
  }

  GroupScores finish(const BacktestDesign& design) const {
    GroupScores found = sums_;
    for (std::size_t k = 0; k < counts_.size(); ++k) found.means[k] /= counts_[k];
    for (double& share : found.pit) share /= static_cast<double>(found.forecasts);
    const std::size_t overlap =
        origin_overlap(group().horizon > 0 ? group().horizon : design.horizon, design.every);
    found.skill = skill_of(serial_ratio(ratios_, overlap));
    found.log_skill = skill_of(serial_ratio(log_ratios_, overlap));
    found.pit_coverage = serial_ratio(covered_, overlap);
    return found;
  }

 private:
  static void add_pair(RatioTerm& term, double own, double baseline) {
    if (!std::isnan(baseline)) term = {term.above + own, term.below + baseline};
  }

  GroupScores sums_;
  Scores counts_{};
  std::size_t origin_ = SIZE_MAX;
  std::vector<RatioTerm> ratios_, log_ratios_, covered_;
};

}  // namespace

Scores scores_of(const CellForecast& cell) {
  constexpr std::array<std::pair<double, double>, 3> kEnds{
      {{0.25, 0.75}, {0.05, 0.95}, {0.025, 0.975}}};
  const double count = cell.observed;
  Scores scores;
  scores.fill(NAN);
  if (std::isnan(count)) return scores;
  scores[score::kLogScore] = cell.log_score;
  put_interval_score(scores, score::kWis, weighted_interval_score(cell.quantiles, count),
                     weighted_interval_score(cell.baseline, count));
  put_interval_score(scores, score::kLogWis, log_weighted_interval_score(cell.quantiles, count),
                     log_weighted_interval_score(cell.baseline, count));
  for (std::size_t k = 0; k < kEnds.size(); ++k) {
    const auto [low, high] = kEnds[k];
    scores[score::kCoverage50 + k] =
        hub_quantile(cell.quantiles, low) <= count && count <= hub_quantile(cell.quantiles, high);
    scores[score::kPitCoverage50 + k] = cell.pit.share_within(low, high);
  }
  return scores;
}

std::vector<ScoreGroup> score_groups(std::size_t horizon) {
  std::vector<ScoreGroup> groups;
  for (const Scope scope : {Scope::kDistricts, Scope::kTotal}) {
    for (std::size_t step = 1; step <= horizon; ++step) groups.push_back({scope, step});
    groups.push_back({scope, 0});
  }
  return groups;
}

std::vector<GroupScores> assess_backtest(const BacktestRecord& record) {
  std::vector<GroupTally> tallies;
  for (const ScoreGroup group : score_groups(record.design.horizon)) tallies.emplace_back(group);
  for (const OriginForecast& origin : record.origins) {
    for (std::size_t k = 0; k < origin.cells.size(); ++k) {
      const CellForecast& cell = origin.cells[k];
      if (std::isnan(cell.observed)) continue;
      const Scores scores = scores_of(cell);
      for (GroupTally& tally : tallies) {
        if (tally.group().holds(k / record.locations(), k % record.locations(),
                                record.units.size()))
          tally.add(origin.row, scores, cell.pit);
      }
    }
  }
  std::vector<GroupScores> all;
  all.reserve(tallies.size());
  for (const GroupTally& tally : tallies) all.push_back(tally.finish(record.design));
  return all;
}

}  // namespace epiweave
