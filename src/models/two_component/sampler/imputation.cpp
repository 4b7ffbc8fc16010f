// Imputation of missing counts, one at a time and gap by gap.
//
// A count is proposed from its own distribution given the past, which then cancels from the
// acceptance ratio, or by a symmetric random walk. The rest of the ratio is the likelihood of the
// later counts that it feeds, in its own unit and in those that the unit exports to. In a long
// gap each count pins its neighbours, so a whole stretch is also proposed from the past alone, with
// the same ratio.
//
// A missing count is censored: it is known to be at most a bound, far above its unit's other
// counts. Nothing else refutes an edge between two units that have stopped reporting, though with
// it they may feed each other without limit. The joint density is the model's, cut off at the
// bounds, so the other moves are as they were. From above a bound, as in an older result, a count
// only falls.
//
// Under a power p < 1 of the likelihood, a missing count's masses no longer sum to 1, but to about
// its spread to the power 1 - p. Every missing count then pulls the means and the overdispersion
// up, without limit where gaps are long. So tempered moves stay below a ceiling; a move that is
// refused both to and from above it is still reversible.

#include "models/two_component/sampler/imputation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

/// Twice each unit's largest count, and a little more.
std::vector<double> tempered_ceilings(const Spec& spec) {
  std::vector<double> ceilings(spec.units, 5);
  for (std::size_t t = 0; t <= spec.steps; ++t) {
    for (std::size_t i = 0; i < spec.units; ++i)
      ceilings[i] = std::fmax(ceilings[i], 5 + 2 * spec.data.count(t, i));
  }
  return ceilings;
}

/// How far above their usual counts the units are that report at each time; NaN if none does.
std::vector<double> activity_by_time(const Spec& spec) {
  const std::vector<double> typical = typical_counts(spec);
  std::vector<double> activity;
  for (std::size_t t = 0; t <= spec.steps; ++t) {
    double seen = 0, usual = 0;
    for (std::size_t i = 0; i < spec.units; ++i) {
      if (std::isnan(spec.data.count(t, i))) continue;
      seen += spec.data.count(t, i) + 0.5;
      usual += typical[i];
    }
    activity.push_back(usual > 0 ? seen / usual : NAN);
  }
  return activity;
}

/// Each run of several missing counts in one unit after row 0, as places in Spec::missing.
std::vector<std::vector<std::size_t>> long_gaps(const Spec& spec) {
  std::vector<std::vector<std::size_t>> gaps;
  std::vector<std::size_t> latest(spec.units, SIZE_MAX);
  for (std::size_t k = 0; k < spec.missing.size(); ++k) {
    const Cell cell = spec.missing[k];
    if (cell.time == 0) continue;
    std::size_t& gap = latest[cell.unit];
    if (gap == SIZE_MAX || spec.missing[gaps[gap].back()].time + 1 < cell.time) {
      gap = gaps.size();
      gaps.emplace_back();
    }
    gaps[gap].push_back(k);
  }
  std::erase_if(gaps, [](const auto& gap) { return gap.size() < 2; });
  return gaps;
}

/// Draws a stretch of a gap afresh, each count given those before it.
bool redraw(Workspace& work, std::span<const std::size_t> stretch,
            const std::vector<double>& bounds) {
  const Spec& spec = work.spec;
  Likelihood& likelihood = work.likelihood;
  const Cell first = spec.missing[stretch.front()];
  const std::size_t end = first.time + stretch.size();
  const auto targets = likelihood.targets(first.unit, work.state.graph);
  std::vector<std::pair<Cell, double>> fed;
  for (std::size_t t = first.time + 1; t < end + likelihood.rates().lags.size() && t <= spec.steps;
       ++t) {
    if (t >= end) fed.emplace_back(Cell{t, first.unit}, likelihood.mean(first.unit, t));
    for (const auto& [target, weight] : targets) {
      const auto unit = static_cast<std::size_t>(target);
      fed.emplace_back(Cell{t, unit}, likelihood.mean(unit, t));
    }
  }

  std::vector<double> proposed;
  bool dwarfs = false;
  for (const std::size_t k : stretch) {
    const Cell cell = spec.missing[k];
    const double count = work.random.negative_binomial(likelihood.mean(cell.unit, cell.time),
                                                       likelihood.overdispersion(cell));
    if (!(count <= std::max(bounds[k], work.state.imputed[k]))) break;
    dwarfs = dwarfs || count > 1000 * (1 + work.state.imputed[k]);
    likelihood.add_to_count(cell, count - work.state.imputed[k], targets);
    proposed.push_back(count);
  }
  double log_ratio = 0;
  for (const auto& [cell, before] : fed) {
    log_ratio +=
        cell_gain(likelihood.count(cell.unit, cell.time), likelihood.mean(cell.unit, cell.time),
                  before, likelihood.overdispersion(cell));
  }
  const bool accepted = proposed.size() == stretch.size() && work.random.accept(log_ratio);
  for (std::size_t k = 0; k < proposed.size(); ++k) {
    double& count = work.state.imputed[stretch[k]];
    if (accepted) {
      count = proposed[k];
    } else {
      likelihood.add_to_count(spec.missing[stretch[k]], count - proposed[k], targets);
    }
  }
  // Taking a far larger count out of a sum again leaves too few of its digits.
  if (dwarfs && !accepted) likelihood.reset(work.state);
  return accepted;
}

class ImputationMove : public Move {
 public:
  explicit ImputationMove(const Spec& spec)
      : Move("imputation"),
        typical_(typical_counts(spec)),
        bounds_(bounds_of_missing_counts(spec)),
        ceilings_(tempered_ceilings(spec)),
        gaps_(long_gaps(spec)) {}

  void apply(Workspace& work) override {
    for (std::size_t k = 0; k < work.spec.missing.size(); ++k) {
      tallied(tally_, work.stage, impute(work, k));
    }
    for (const std::span<const std::size_t> gap : gaps_) {
      if (work.likelihood.power() < 1) break;
      // Half of the stretches reach the end of the gap, where nothing may follow to refuse them.
      const std::span<const std::size_t> rest = gap.subspan(work.random.below(gap.size() - 1));
      const std::size_t length =
          work.random.bernoulli(0.5) ? rest.size() : 2 + work.random.below(rest.size() - 1);
      tallied(tally_, work.stage, redraw(work, rest.first(length), bounds_));
    }
    work.likelihood.reset(work.state);
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override { archive(tally_); }

 private:
  bool impute(Workspace& work, std::size_t k) const {
    const Cell cell = work.spec.missing[k];
    double& count = work.state.imputed[k];
    Likelihood& likelihood = work.likelihood;
    const Rates& rates = likelihood.rates();
    const double mean =
        cell.time == 0 ? typical_[cell.unit] : likelihood.mean(cell.unit, cell.time);
    const double overdispersion = cell.time == 0 ? 1 : likelihood.overdispersion(cell);
    const bool independent = work.random.bernoulli(tuning::kIndependenceShare);
    const double proposed = independent
                                ? work.random.negative_binomial(mean, overdispersion)
                                : count + std::round(work.random.normal(0, 1 + std::sqrt(mean)));
    if (proposed == count) return true;
    if (!(proposed >= 0 && proposed <= std::max(bounds_[k], count))) return false;
    if (likelihood.power() < 1 && std::max(proposed, count) > ceilings_[cell.unit]) return false;
    const double own_power = (cell.time == 0 ? 1 : likelihood.power()) - (independent ? 1 : 0);
    double log_ratio = own_power == 0 ? 0
                                      : own_power * (cell_log_mass(proposed, mean, overdispersion) -
                                                     cell_log_mass(count, mean, overdispersion));

    const auto targets = likelihood.targets(cell.unit, work.state.graph);
    const std::size_t last = std::min(cell.time + rates.lags.size(), work.spec.steps);
    for (std::size_t t = cell.time + 1; t <= last; ++t) {
      const double push = (proposed - count) * likelihood.lag_weight(cell.time, t);
      const auto gain = [&](std::size_t unit, double own, double neighbours) {
        const double before = likelihood.mean(unit, t);
        const double more = likelihood.spread({t, unit}, own, neighbours);
        return likelihood.power() * cell_gain(likelihood.count(unit, t), before + more, before,
                                              likelihood.overdispersion({t, unit}));
      };
      log_ratio += gain(cell.unit, push, 0);
      for (const auto& [target, weight] : targets) log_ratio += gain(target, 0, weight * push);
    }
    if (!work.random.accept(log_ratio)) return false;
    likelihood.add_to_count(cell, proposed - count, targets);
    count = proposed;
    return true;
  }

  std::vector<double> typical_, bounds_, ceilings_;
  std::vector<std::vector<std::size_t>> gaps_;
  MoveTally tally_{"imputation"};
};

}  // namespace

std::vector<double> typical_counts(const Spec& spec) {
  std::vector<double> typical;
  for (std::size_t i = 0; i < spec.units; ++i) {
    double sum = 0, seen = 0;
    for (std::size_t t = 0; t <= spec.steps; ++t) {
      if (std::isnan(spec.data.count(t, i))) continue;
      sum += spec.data.count(t, i);
      seen += 1;
    }
    typical.push_back(sum / std::max(seen, 1.0) + 0.5);
  }
  return typical;
}

double mean_count(const Spec& spec) {
  const std::vector<double> typical = typical_counts(spec);
  return std::accumulate(typical.begin(), typical.end(), 0.0) / static_cast<double>(spec.units);
}

std::vector<double> bounds_of_missing_counts(const Spec& spec) {
  // With half-year gaps cut into eight real tables, 2 of 144,040 hidden counts passed this margin.
  constexpr double kMargin = 5;
  // Single precision holds whole numbers up to here, far past what it is chosen for.
  const double representable = (spec.precision == Precision::kSingle ? 0x1p24 : 0x1p53) - 1;
  const std::vector<double> activity = activity_by_time(spec);
  std::vector<double> largest(spec.units, NAN), busiest(spec.units, NAN);
  double largest_of_all = 0;
  for (std::size_t t = 0; t <= spec.steps; ++t) {
    for (std::size_t i = 0; i < spec.units; ++i) {
      if (std::isnan(spec.data.count(t, i))) continue;
      largest[i] = std::fmax(largest[i], spec.data.count(t, i));
      busiest[i] = std::fmax(busiest[i], activity[t]);
      largest_of_all = std::max(largest_of_all, largest[i]);
    }
  }
  std::vector<double> bounds;
  bounds.reserve(spec.missing.size());
  for (const auto& [t, i] : spec.missing) {
    const double level = 1 + (std::isnan(largest[i]) ? largest_of_all : largest[i]);
    const double growth = std::fmax(1, activity[t] / busiest[i]);
    bounds.push_back(std::min(std::floor(kMargin * level * growth), representable));
  }
  return bounds;
}

MovePointer imputation_move(const Spec& spec) {
  return spec.missing.empty() ? nullptr : std::make_unique<ImputationMove>(spec);
}

}  // namespace epiweave::two_component
