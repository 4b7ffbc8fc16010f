#include "backtest/scoring.hpp"

#include <algorithm>

#include "kernels/kernels.hpp"

namespace epiweave {
namespace {

/// One count of every path.
struct SimulatedCount {
  std::vector<double> values;
  std::vector<CountLaw> laws;
};

SimulatedCount simulated_count(const Forecast& forecast, std::size_t cell) {
  SimulatedCount count;
  for (const auto& path : forecast.paths) count.values.push_back(path.at(cell));
  for (const auto& path : forecast.laws) count.laws.push_back(path.at(cell));
  return count;
}

/// Given its path, each unit's count is independent of the others'. Their sum is given the
/// negative binomial of its mean and variance, which is exact for Poisson counts.
SimulatedCount simulated_total(const Forecast& forecast, std::size_t first, std::size_t units) {
  SimulatedCount total;
  for (const auto& path : forecast.paths) {
    double& sum = total.values.emplace_back();
    for (std::size_t k = first; k < first + units; ++k) sum += path[k];
  }
  for (const auto& path : forecast.laws) {
    double mean = 0, excess = 0;
    for (std::size_t k = first; k < first + units; ++k) {
      mean += path[k].mean;
      excess += path[k].overdispersion * path[k].mean * path[k].mean;
    }
    total.laws.push_back({mean, excess > 0 ? excess / (mean * mean) : 0});
  }
  return total;
}

double mixture_log_score(const std::vector<CountLaw>& laws, double observed) {
  if (laws.empty()) return NAN;
  std::vector<double> log_masses;
  log_masses.reserve(laws.size());
  for (const CountLaw& law : laws) {
    // A path that exploded gives the count no probability.
    log_masses.push_back(
        std::fmax(cell_log_mass(observed, law.mean, law.overdispersion), -HUGE_VAL));
  }
  const double top = std::ranges::max(log_masses);
  if (std::isinf(top)) return HUGE_VAL;
  double mass = 0;
  for (const double log_mass : log_masses) mass += std::exp(log_mass - top);
  return -top - std::log(mass / static_cast<double>(laws.size()));
}

Pit sample_pit(const std::vector<double>& values, double observed) {
  const auto below = std::ranges::count_if(values, [&](double value) { return value < observed; });
  const auto paths = static_cast<double>(values.size());
  return {static_cast<double>(below) / paths,
          static_cast<double>(std::ranges::count(values, observed)) / paths};
}

}  // namespace

CountRows::CountRows(const Tree& data)
    : units(data.at("observed_data", "unit").texts.size()),
      counts(data.at("observed_data", "counts").numbers) {}

std::vector<double> CountRows::series(std::size_t location) const {
  std::vector<double> values(counts.size() / units);
  const std::size_t first = location < units ? location : 0, end = std::min(location + 1, units);
  for (std::size_t row = 0; row < values.size(); ++row) {
    for (std::size_t unit = first; unit < end; ++unit) values[row] += counts[row * units + unit];
  }
  return values;
}

HubQuantiles last_value_baseline(std::span<const double> past, std::size_t steps) {
  for (; !past.empty() && std::isnan(past.back()); ++steps) past = past.first(past.size() - 1);
  std::vector<double> futures;
  for (std::size_t row = steps; row < past.size(); ++row) {
    const double change = past[row] - past[row - steps];
    if (std::isnan(change)) continue;
    futures.push_back(std::max(past.back() + change, 0.0));
    futures.push_back(std::max(past.back() - change, 0.0));
  }
  // With the last value among them, it is the median.
  if (!futures.empty()) futures.push_back(past.back());
  return hub_quantiles_of(std::move(futures));
}

std::vector<CellForecast> score_forecast(const Forecast& forecast, const CountRows& rows,
                                         std::size_t row) {
  const std::size_t units = rows.units, horizon = forecast.times.size();
  if (forecast.locations.size() != units || forecast.paths.empty())
    throw std::logic_error("the model's forecast is not of its counts");
  std::vector<CellForecast> cells(horizon * (units + 1));
  for (std::size_t location = 0; location <= units; ++location) {
    const std::vector<double> series = rows.series(location);
    for (std::size_t step = 0; step < horizon; ++step) {
      SimulatedCount count = location < units ? simulated_count(forecast, step * units + location)
                                              : simulated_total(forecast, step * units, units);
      CellForecast& cell = cells[step * (units + 1) + location];
      cell.observed = series.at(row + 1 + step);
      if (!std::isnan(cell.observed)) {
        cell.log_score = mixture_log_score(count.laws, cell.observed);
        cell.pit = sample_pit(count.values, cell.observed);
      }
      cell.quantiles = hub_quantiles_of(std::move(count.values));
      cell.baseline = last_value_baseline(std::span(series).first(row + 1), step + 1);
    }
  }
  return cells;
}

}  // namespace epiweave
