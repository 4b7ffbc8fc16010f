#include "models/sir/posterior.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "input/counts.hpp"
#include "models/sir/observation.hpp"

namespace epiweave::sir {
namespace {

/// The reproduction number is recorded unless it is a constant, or infinite as in SI.
std::vector<std::string> derived_names(const ParameterSet& parameters, const Settings& settings) {
  const bool varies = parameters.is_free(kBeta) || parameters.is_free(kGamma) ||
                      (settings.asymptomatic && (parameters.is_free(kAsymptomaticShare) ||
                                                 parameters.is_free(kAsymptomaticContact)));
  if (!varies || !settings.removed) return {};
  return {"reproduction"};
}

/// Of the rows in which `observed` is not missing.
Statistics curve_statistics(const std::vector<double>& counts,
                            const std::vector<double>& observed) {
  double total = 0;
  double peak = -1;
  double peak_row = 0;
  double roughness = 0;
  double last = 0;
  for (std::size_t row = 0; row < counts.size(); ++row) {
    if (std::isnan(observed[row])) continue;
    total += counts[row];
    if (peak >= 0) roughness += std::abs(std::sqrt(counts[row]) - std::sqrt(last));
    if (counts[row] > peak) peak_row = static_cast<double>(row);
    peak = std::max(peak, counts[row]);
    last = counts[row];
  }
  return {{"total", total},
          {"peak", peak},
          {"peak_row", peak_row},
          {"last", last},
          {"roughness", roughness}};
}

}  // namespace

Series Series::from_tree(const Tree& data) {
  Series series{data.at("observed_data", "time").texts, data.at("observed_data", "counts").numbers,
                data.at("observed_data", "unit").texts.at(0),
                data.at("constant_data", "row_days").numbers.at(0)};
  if (const Array* size = data.find("constant_data", "total_population")) {
    series.population = size->numbers.at(0);
  }
  return series;
}

Tree Series::to_tree() const {
  Tree data;
  data["observed_data"] = {{"time", Array::labels("time", times)},
                           {"unit", Array::labels("unit", {location})},
                           {"counts", Array::matrix("time", "unit", counts.size(), 1, counts)}};
  data["constant_data"]["row_days"] = Array::scalar(row_days);
  if (population) data["constant_data"]["total_population"] = Array::scalar(*population);
  return data;
}

Posterior::Posterior(const Settings& settings, Series series)
    : SmoothModel(parameter_set(settings, series.population), settings,
                  derived_names(parameter_set(settings, series.population), settings)),
      series_(std::move(series)),
      scheme_(scheme_of(settings, series_.row_days)) {
  for (const double count : series_.counts) {
    if (!std::isnan(count)) log_factorials_ += log_factorial(count);
  }
}

double Posterior::log_likelihood(const ParameterValues& values, std::span<double> gradient) const {
  return curve_log_likelihood(series_.counts, values, scheme_, gradient) - log_factorials_;
}

RunLength Posterior::default_length() const {
  if (unknown_scale()) return {.warmup = 1500, .draws = 2000, .thin = 4};
  return {.warmup = 600, .draws = 2000};
}

ParameterValues Posterior::guess() const {
  double total = 1;
  for (const double count : series_.counts) total += std::isnan(count) ? 0 : count;
  const double first = std::isnan(series_.counts[0]) ? 1 : series_.counts[0] + 1;
  const double population = parameters().fixed(kPopulation).value_or(2 * total);
  const double reporting =
      parameters().fixed(kReporting).value_or(std::min(0.5, total / population));
  const double initial = first / (0.4 * series_.row_days * reporting);
  ParameterValues values{0.4,        0.125,     0.2, std::min(initial, population / 10),
                         population, reporting, 0.2};
  if (scheme_.asymptomatic) values.insert(values.end(), {0.4, 1});
  return values;
}

std::vector<double> Posterior::derived_values(const ParameterValues& values) const {
  return {mean_beta(values, scheme_) / values[kGamma]};
}

std::vector<std::vector<double>> Posterior::replicates(const DrawSource& draws, std::size_t rows,
                                                       Random& random) const {
  std::vector<std::vector<double>> series;
  for (const Draw& draw : draws.spread(4000)) {
    std::vector<double> counts =
        simulate_counts(parameters().from_draw(draw), scheme_, rows, random);
    // Only the prior allows more initial infections than people, which leaves nobody to infect.
    counts.resize(rows);
    series.push_back(std::move(counts));
  }
  return series;
}

Tree Posterior::derive(const DrawSource& draws, Random random) const {
  PosteriorSummary summary = begin_summary(draws, random);
  const auto series = replicates(draws, series_.counts.size(), random);
  summary.add_fitted(series_.times, series_.counts, series);
  std::vector<Statistics> statistics;
  statistics.reserve(series.size());
  for (const auto& counts : series) statistics.push_back(curve_statistics(counts, series_.counts));
  summary.add_checks(
      curve_statistics(series_.counts, series_.counts), statistics,
      "The model describes one wave (see --first-time and --last-time). Try --family negbin for "
      "noisy counts, and --prior 'reporting=beta(1,1)' if few cases are reported.");
  summary.note(fmt::format("Rates are per day, and a row of the data is {:.4g} day{} long.",
                           series_.row_days, series_.row_days == 1 ? "" : "s"));
  if (parameters().is_free(kPopulation)) {
    summary.note(
        "The population is the effective number at risk, inferred from the curve. Before "
        "the peak the curve says little about it, so give --population if it is known.");
  }
  if (scheme_.asymptomatic) {
    summary.note(
        "One curve cannot tell the asymptomatic share from underreporting, nor their contact rate "
        "from beta: the priors divide those.");
  }
  return summary.finish();
}

Forecast Posterior::forecast(const DrawSource& draws, std::size_t horizon, Random random) const {
  const std::size_t rows = series_.counts.size();
  Forecast result{series_.times.back(),
                  times_after(series_.times, horizon),
                  {series_.location},
                  replicates(draws, rows + horizon, random)};
  for (auto& path : result.paths) path.erase(path.begin(), path.begin() + static_cast<long>(rows));
  return result;
}

}  // namespace epiweave::sir
