#include "models/two_component/model/process.hpp"

#include <algorithm>
#include <cmath>

#include "field/shock_factor.hpp"

namespace epiweave::two_component {

Process::Process(const Spec& spec, const TimeTerms& terms, const State& state)
    : spec_(spec), terms_(terms), state_(state), own_(spec.units), means_(spec.units) {
  update_rates(rates_, spec, terms, nullptr, state.parameters);
  if (spec.weights) weights_ = spec.weights->values(state.parameters);
}

std::span<const int> Process::sources(std::size_t unit) const {
  return spec_.weights ? spec_.weights->sources(unit)
                       : state_.graph.neighbours(static_cast<int>(unit));
}

void Process::set_later_shocks(std::vector<double> shocks) {
  later_factors_ = shock_factors(std::move(shocks), state_.parameters.scalar(kSteadyShare));
}

std::vector<double> Process::factors_at(std::size_t time) const {
  std::vector<double> factors =
      spec_.shocks && time <= spec_.steps ? spec_.shocks->factors(state_, time) : later_factors_;
  factors.resize(spec_.units, 1);
  const std::vector<double>& coefficients = state_.parameters.values[kCellCoefficient];
  for (std::size_t i = 0; i < spec_.units && !coefficients.empty(); ++i) {
    double sum = 0;
    for (std::size_t k = 0; k < coefficients.size(); ++k)
      sum += coefficients[k] * terms_.cells.columns[k][(time - 1) * spec_.units + i];
    factors[i] *= std::exp(std::clamp(sum, -kLargestShock, kLargestShock));
  }
  return factors;
}

const std::vector<MeanParts>& Process::means(const std::vector<double>& counts, std::size_t time) {
  const std::vector<double> factors = factors_at(time);
  std::ranges::fill(own_, 0);
  for (std::size_t lag = 1; lag <= rates_.lags.size(); ++lag) {
    const double* row = &counts[(time - std::min(lag, time)) * spec_.units];
    for (std::size_t i = 0; i < spec_.units; ++i) own_[i] += rates_.lags[lag - 1] * row[i];
  }
  for (std::size_t i = 0; i < spec_.units; ++i) {
    const std::span<const int> from = sources(i);
    double neighbours = 0;
    for (std::size_t k = 0; k < from.size(); ++k) neighbours += weight(i, k) * own_[from[k]];
    means_[i] = rates_.parts({time, i}, factors[i], own_[i], neighbours);
  }
  return means_;
}

const std::vector<MeanParts>& Process::fill_row(std::vector<double>& counts, std::size_t time,
                                                Random& random) {
  means(counts, time);
  for (std::size_t i = 0; i < spec_.units; ++i) {
    double& count = counts[time * spec_.units + i];
    if (std::isnan(count)) count = draw_count(means_[i], random);
  }
  return means_;
}

double Process::log_likelihood(const std::vector<double>& counts) {
  double sum = 0;
  for (std::size_t t = 1; t <= spec_.steps; ++t) {
    means(counts, t);
    for (std::size_t i = 0; i < spec_.units; ++i) {
      sum += cell_log_mass(counts[t * spec_.units + i], means_[i].total(), rates_.overdispersion);
    }
  }
  return sum;
}

SparseMatrix Process::next_generation(double epidemic_time) const {
  SparseMatrix matrix{static_cast<int>(spec_.units), {}};
  for (int i = 0; i < matrix.size; ++i) {
    matrix.entries.push_back({i, i, epidemic_time * rates_.local[i]});
    const std::span<const int> from = sources(i);
    for (std::size_t k = 0; k < from.size(); ++k) {
      matrix.entries.push_back(
          {from[k], i, (epidemic_time * rates_.imported(i) + rates_.direct(i)) * weight(i, k)});
    }
  }
  return matrix;
}

std::vector<double> completed_counts(const Spec& spec, const State& state) {
  std::vector<double> counts = spec.data.counts;
  for (std::size_t k = 0; k < spec.missing.size(); ++k) {
    counts[spec.missing[k].time * spec.units + spec.missing[k].unit] = state.imputed[k];
  }
  return counts;
}

}  // namespace epiweave::two_component
