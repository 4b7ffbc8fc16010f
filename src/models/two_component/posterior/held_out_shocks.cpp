#include "models/two_component/posterior/held_out_shocks.hpp"

#include <cmath>
#include <numbers>

#include "models/two_component/likelihood/likelihood.hpp"
#include "models/two_component/model/process.hpp"

namespace epiweave::two_component {
namespace {

/// A Fibonacci lattice: this many points, and the step between them in the second coordinate.
constexpr std::size_t kLatticePoints = 233, kLatticeStep = 144;

double lattice_deviate(std::size_t k) {
  const double share = (static_cast<double>(k % kLatticePoints) + 0.5) / kLatticePoints;
  double low = -5, high = 5;
  while (high - low > 1e-9) {
    const double middle = (low + high) / 2;
    (std::erfc(-middle / std::numbers::sqrt2) / 2 < share ? low : high) = middle;
  }
  return low;
}

void share_mean_background(std::vector<State>& states) {
  std::vector<Block> blocks{kGamma,           kTrend,           kTimeCoefficient,
                            kUnitCoefficient, kCellCoefficient, kUnitEffect,
                            kSteadyShare,     kShockPower,      kIncidencePower};
  for (std::size_t k = 0; k < FieldParameters().size(); ++k) blocks.push_back(field_block(k));
  for (const Block block : blocks) {
    std::vector<double> mean(states[0].parameters.values[block].size());
    for (const State& state : states) {
      for (std::size_t k = 0; k < mean.size(); ++k)
        mean[k] += state.parameters.values[block][k] / static_cast<double>(states.size());
    }
    for (State& state : states) state.parameters.values[block] = mean;
  }
}

}  // namespace

HeldOutShocks::HeldOutShocks(const Spec& spec, const TimeTerms& terms, std::vector<State>& states,
                             Random& random)
    : spec_(spec) {
  const auto count = static_cast<double>(states.size());
  const double information = Likelihood(spec, states.back()).shock_information();
  FieldTerms start(kFieldTerms * spec.units);
  for (const State& state : states) {
    const FieldSplit split = spec.shocks->split(state, spec.steps);
    for (std::size_t k = 0; k < start.size(); ++k) start[k] += split.mean()[k] / count;
  }
  share_mean_background(states);
  const ShockResponse response = spec.shock_response(states[0].parameters);
  filter_ = std::make_unique<FieldFilter>(
      spec.shocks->modes, FieldDynamics(spec.shocks->spectrum(states[0].parameters)), start,
      information, spec.steps);
  for (std::size_t k = 0; k < kLatticePoints; ++k)
    deviates_.emplace_back(lattice_deviate(k), lattice_deviate(k * kLatticeStep));

  std::vector<Process> processes;
  overdispersions_.resize(spec.units * states.size());
  for (const State& state : states) {
    processes.emplace_back(spec, terms, state);
    counts_.push_back(completed_counts(spec, state));
  }
  endemic_.resize(spec.holdout * spec.units);
  epidemic_.resize(endemic_.size() * states.size());
  for (std::size_t t = spec.steps + 1; t <= spec.steps + spec.holdout; ++t) {
    const std::size_t first = (t - spec.steps - 1) * spec.units;
    std::vector<double> spread(spec.units), overdispersion(spec.units);
    for (std::size_t s = 0; s < states.size(); ++s) {
      const std::vector<MeanParts>& means = processes[s].means(counts_[s], t);
      for (std::size_t i = 0; i < spec.units; ++i) {
        endemic_[first + i] = means[i].endemic;
        overdispersion[i] +=
            (overdispersions_[i * states.size() + s] = means[i].overdispersion) / count;
        spread[i] +=
            (epidemic_[(first + i) * states.size() + s] = means[i].local + means[i].imported) /
            count;
      }
    }
    responses_.push_back(response.scaled(spec.shock_scale(states[0].parameters, t)));
    rows_.push_back(filter_->step(responses_.back(), [&](std::size_t i, double factor) {
      const double seen = spec.data.count(t, i), endemic = endemic_[first + i] * factor;
      if (std::isnan(seen)) return FieldFilter::Evidence{};
      const double mean = std::max(endemic + spread[i], kLeastMean);
      const double weight = endemic / (mean * (1 + overdispersion[i] * mean));
      return FieldFilter::Evidence{weight * (seen - mean), weight * endemic};
    }));
    for (std::size_t i = 0; i < spec.units; ++i) {
      if (!std::isnan(spec.data.count(t, i))) continue;
      const std::vector<Prediction> mixture = predictions({t, i});
      for (std::vector<double>& counts : counts_) {
        const Prediction& one = mixture[random.below(mixture.size())];
        counts[t * spec.units + i] = random.negative_binomial(one.mean, one.overdispersion);
      }
    }
  }
}

std::vector<HeldOutShocks::Prediction> HeldOutShocks::predictions(Cell cell) const {
  const std::size_t row = cell.time - spec_.steps - 1, place = row * spec_.units + cell.unit;
  const FieldFilter::Normal national = rows_[row].national, beyond = rows_[row].beyond[cell.unit];
  std::vector<Prediction> all;
  all.reserve(deviates_.size());
  for (const auto& [first, second] : deviates_) {
    const std::size_t state = all.size() % counts_.size();
    const double common = national.mean + std::sqrt(national.variance) * second;
    const ShockFactor shock = responses_[row].at(
        cell.unit, common + beyond.mean + std::sqrt(beyond.variance) * first, common);
    all.push_back({endemic_[place] * shock.factor + epidemic_[place * counts_.size() + state],
                   overdispersions_[cell.unit * counts_.size() + state]});
  }
  return all;
}

}  // namespace epiweave::two_component
