// Imputation of missing counts, one at a time.
//
// A count is proposed from its own distribution given the past, which then cancels from the
// acceptance ratio, or by a symmetric random walk. The rest of the ratio is the likelihood of the
// later counts that it feeds, in its own unit and in those that the unit exports to.

#include "models/two_component/sampler/imputation.hpp"

#include <cmath>
#include <numeric>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

class ImputationMove : public Move {
 public:
  explicit ImputationMove(const Spec& spec) : Move("imputation"), typical_(typical_counts(spec)) {}

  void apply(Workspace& work) override {
    for (std::size_t k = 0; k < work.spec.missing.size(); ++k) {
      tallied(tally_, work.stage, impute(work, work.spec.missing[k], work.state.imputed[k]));
    }
    work.likelihood.reset(work.state);
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override { archive(tally_); }

 private:
  bool impute(Workspace& work, Cell cell, double& count) const {
    Likelihood& likelihood = work.likelihood;
    const Rates& rates = likelihood.rates();
    const double mean =
        cell.time == 0 ? typical_[cell.unit] : likelihood.mean(cell.unit, cell.time);
    const double overdispersion = cell.time == 0 ? 1 : rates.overdispersion;
    const bool independent = work.random.bernoulli(tuning::kIndependenceShare);
    const double proposed = independent
                                ? work.random.negative_binomial(mean, overdispersion)
                                : count + std::round(work.random.normal(0, 1 + std::sqrt(mean)));
    if (proposed == count) return true;
    // Single precision holds whole numbers up to here, far past what it is chosen for.
    const double largest = work.spec.precision == Precision::kSingle ? 0x1p24 : 0x1p53;
    if (!(proposed >= 0 && proposed < largest)) return false;
    const double own_power = (cell.time == 0 ? 1 : likelihood.power()) - (independent ? 1 : 0);
    double log_ratio = own_power == 0 ? 0
                                      : own_power * (cell_log_mass(proposed, mean, overdispersion) -
                                                     cell_log_mass(count, mean, overdispersion));

    const auto targets = likelihood.targets(cell.unit, work.state.graph);
    const std::size_t last = std::min(cell.time + rates.lags.size(), work.spec.steps);
    for (std::size_t t = cell.time + 1; t <= last; ++t) {
      const double push =
          (proposed - count) * likelihood.lag_weight(cell.time, t) * rates.epidemic_time[t - 1];
      const auto gain = [&](std::size_t unit, double share) {
        const double before = likelihood.mean(unit, t);
        return likelihood.power() * cell_gain(likelihood.count(unit, t), before + share * push,
                                              before, rates.overdispersion);
      };
      log_ratio += gain(cell.unit, rates.local[cell.unit]);
      for (const auto& [target, weight] : targets)
        log_ratio += gain(target, weight * rates.imported(target));
    }
    if (!work.random.accept(log_ratio)) return false;
    likelihood.add_to_count(cell, proposed - count, targets);
    count = proposed;
    return true;
  }

  std::vector<double> typical_;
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

MovePointer imputation_move(const Spec& spec) {
  return spec.missing.empty() ? nullptr : std::make_unique<ImputationMove>(spec);
}

}  // namespace epiweave::two_component
