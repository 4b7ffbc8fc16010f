#include "models/two_component/model/process.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "field/shock_factor.hpp"
#include "models/two_component/model/priors.hpp"

namespace epiweave::two_component {
namespace {

/// As the kernels have it.
double held_exp(double x) {
  return x == 0 ? 1 : std::exp(std::clamp(x, -kLargestShock, kLargestShock));
}

double sum_at(const Design& design, const std::vector<double>& coefficients, std::size_t row) {
  double sum = 0;
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    sum += coefficients[k] * design.columns[k][row];
  return sum;
}

}  // namespace

Process::Process(const Spec& spec, const TimeTerms& terms, const State& state)
    : spec_(spec), terms_(terms), state_(state), own_(spec.units), means_(spec.units) {
  update_rates(rates_, spec, terms, nullptr, state.parameters);
  if (spec.weights) weights_ = spec.weights->values(state.parameters);
}

std::span<const int> Process::sources(std::size_t unit) const {
  return spec_.weights ? spec_.weights->sources(unit)
                       : state_.graph.neighbours(static_cast<int>(unit));
}

std::vector<double> Process::factors_at(const std::vector<double>& counts, std::size_t time) const {
  std::vector<double> factors =
      spec_.shocks && time <= spec_.steps ? spec_.shocks->row(state_, time) : later_shocks_;
  if (!factors.empty()) {
    factors = rates_.response.scaled(spec_.shock_scale(state_.parameters, time, counts))
                  .factors(std::move(factors));
  }
  factors.resize(spec_.units, 1);
  const std::vector<double>& coefficients = state_.parameters.values[kCellCoefficient];
  const bool offset = !terms_.offsets.columns.empty();
  for (std::size_t i = 0; i < spec_.units && (offset || !coefficients.empty()); ++i) {
    const std::size_t cell = (time - 1) * spec_.units + i;
    factors[i] *= held_exp(sum_at(terms_.cells, coefficients, cell) +
                           (offset ? terms_.offsets.columns[0][cell] : 0));
  }
  return factors;
}

void Process::sum_history_table() {
  const Values& values = state_.parameters.values;
  by_history_ = Grid(spec_.precision, 2 * spec_.units, spec_.data.times.size() - 1);
  std::vector<double> weights = values[kHistoryCoefficient];
  weights.insert(weights.begin(), 1);
  std::vector<ConstRow> rows(weights.size());
  for (std::size_t i = 0; i < spec_.units; ++i) {
    for (std::size_t k = 0; k < rows.size(); ++k) rows[k] = spec_.history->row(i, k);
    spec_.kernels->combine(rows, weights.data(), by_history_.stride(), by_history_.row(2 * i));
    spec_.kernels->combine(std::span(rows).last(values[kDispersionHistory].size()),
                           values[kDispersionHistory].data(), by_history_.stride(),
                           by_history_.row(2 * i + 1));
  }
}

void Process::apply_history(const std::vector<double>& counts, std::size_t time) {
  const HistoryTable& table = *spec_.history;
  const bool tabled = reported_ == nullptr && time < table.end.time();
  if (tabled && by_history_.empty()) sum_history_table();
  if (!tabled) {
    if (!history_ || history_->time() > time)
      history_ = reported_ == nullptr ? table.end : History(table.places);
    const std::span<const double> past = reported_ == nullptr ? counts : *reported_;
    while (history_->time() < time)
      history_->observe(past.subspan(history_->time() * spec_.units, spec_.units));
  }
  for (std::size_t i = 0; i < spec_.units; ++i) {
    const auto sum = [&](Block block, double start) {
      const std::vector<double>& weights = state_.parameters.values[block];
      return std::inner_product(weights.begin(), weights.end(), history_->terms(i).begin() + 1,
                                start);
    };
    MeanParts& mean = means_[i];
    mean.endemic *= held_exp(tabled ? by_history_.get(2 * i, time - 1)
                                    : sum(kHistoryCoefficient, history_->terms(i)[0]));
    if (!tabled && reported_ == nullptr) mean.endemic = std::min(mean.endemic, table.ceilings[i]);
    if (!spec_.dispersion_varies()) continue;
    mean.overdispersion =
        held_exp(rates_.dispersion_unit[i] + rates_.dispersion_time[time - 1] +
                 (tabled ? by_history_.get(2 * i + 1, time - 1) : sum(kDispersionHistory, 0)));
  }
}

const std::vector<MeanParts>& Process::means(const std::vector<double>& counts, std::size_t time) {
  const std::vector<double> factors = factors_at(counts, time);
  std::ranges::fill(own_, 0);
  for (std::size_t lag = 1; lag <= rates_.lags.size() && !spec_.history; ++lag) {
    const double* row = &counts[(time - std::min(lag, time)) * spec_.units];
    for (std::size_t i = 0; i < spec_.units; ++i) own_[i] += rates_.lags[lag - 1] * row[i];
  }
  const std::vector<double>& coefficients = state_.parameters.values[kEpidemicCoefficient];
  for (std::size_t i = 0; i < spec_.units; ++i) {
    const std::span<const int> from = sources(i);
    double neighbours = 0;
    for (std::size_t k = 0; k < from.size(); ++k) neighbours += weight(i, k) * own_[from[k]];
    const double scale =
        held_exp(sum_at(terms_.epidemic_cells, coefficients, (time - 1) * spec_.units + i));
    means_[i] = rates_.parts({time, i}, factors[i], scale * own_[i], scale * neighbours);
    means_[i].overdispersion =
        spec_.has(kDispersionEffect) ? held_exp(rates_.dispersion_unit[i]) : rates_.overdispersion;
  }
  if (spec_.history) apply_history(counts, time);
  return means_;
}

const std::vector<MeanParts>& Process::fill_row(std::vector<double>& counts, std::size_t time,
                                                Random& random) {
  means(counts, time);
  if (spec_.has(kTimeEffect) && time > spec_.steps) {
    const double factor = std::exp(random.normal(0, later_time_sd(state_.parameters)));
    for (MeanParts& mean : means_) mean.endemic *= factor;
  }
  for (std::size_t i = 0; i < spec_.units; ++i) {
    double& count = counts[time * spec_.units + i];
    if (std::isnan(count))
      count = random.negative_binomial(means_[i].total(), means_[i].overdispersion);
  }
  return means_;
}

double Process::log_likelihood(const std::vector<double>& counts) {
  double sum = 0;
  for (std::size_t t = 1; t <= spec_.steps; ++t) {
    means(counts, t);
    for (std::size_t i = 0; i < spec_.units; ++i) {
      const double count = counts[t * spec_.units + i];
      if (spec_.history && std::isnan(count)) continue;
      sum += cell_log_mass(count, means_[i].total(), means_[i].overdispersion);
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
