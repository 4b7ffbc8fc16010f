#include "models/sir/curve.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "models/sir/observation.hpp"

namespace epiweave::sir {

/// An emptied compartment yields exactly 0, and a case then must be unlikely, not impossible.
constexpr double kLeastMean = 1e-12;

ParameterSet parameter_set(const Settings& settings, std::optional<double> population) {
  const bool negbin = settings.family == CountFamily::kNegbin;
  if (settings.population) population = settings.population;
  std::vector<ParameterSpec> specs{
      {.name = "beta", .prior = Prior::lognormal(-0.9162907319, 0.5)},  // The log of 0.4.
      {.name = "gamma",
       .prior = Prior::lognormal(-2.0794415417, 0.2),  // The log of 1/8.
       .used = settings.removed},
      {.name = "onset_rate",
       .prior = Prior::lognormal(-1.6094379124, 0.5),
       .used = settings.exposed},
      {.name = "initial_infected", .prior = Prior::cauchy(0, 100)},
      {.name = "population", .prior = Prior::lognormal(9, 3), .value = population},
      {.name = "reporting", .prior = Prior::beta(1, 1), .high = 1, .value = 1},
      {.name = "overdispersion",
       .prior = Prior::exponential(1),
       .may_be_low = true,
       .used = negbin}};
  if (settings.asymptomatic) {
    specs.push_back(
        {.name = "asymptomatic_share", .prior = Prior::beta(4, 6), .high = 1, .may_be_low = true});
    specs.push_back(
        {.name = "asymptomatic_contact", .prior = Prior::lognormal(0, 0.5), .may_be_low = true});
  }
  // A known population bounds the initial infections.
  specs[kInitialInfected].high =
      ParameterSet(specs, settings).fixed(kPopulation).value_or(kNoLimit);
  return {specs, settings};
}

Scheme scheme_of(const Settings& settings, double row_days) {
  const double steps = std::ceil(row_days / settings.euler_step - 1e-9);
  if (steps > 1e5) reject_setting("euler-step", "that is more than 100000 steps per row");
  return {settings.exposed,
          settings.exposed && settings.observe == Settings::Observed::kOnsets,
          settings.solver == Settings::Solver::kAccurate,
          row_days,
          static_cast<std::size_t>(std::max(steps, 1.)),
          settings.observe == Settings::Observed::kRemovals,
          settings.asymptomatic};
}

double mean_beta(const ParameterValues& values, const Scheme& scheme) {
  if (!scheme.asymptomatic) return values[kBeta];
  return values[kBeta] * (1 + values[kAsymptomaticShare] * (values[kAsymptomaticContact] - 1));
}

std::vector<Sensitive> expected_counts(const ParameterValues& values, const Scheme& scheme,
                                       std::size_t rows) {
  const double share = values[kInitialInfected] / values[kPopulation];
  if (!(share > 0 && share < 1)) return {};
  std::vector<Sensitive> counts = incidence(
      {mean_beta(values, scheme), values[kGamma], values[kOnsetRate], share}, scheme, rows);
  const double symptomatic = scheme.asymptomatic ? 1 - values[kAsymptomaticShare] : 1;
  const double scale = values[kReporting] * values[kPopulation] * symptomatic;
  for (Sensitive& count : counts) {
    for (double& part : count) part *= scale;
    count[0] = std::max(count[0], 0.) + kLeastMean;
  }
  return counts;
}

double curve_log_likelihood(const std::vector<double>& counts, const ParameterValues& values,
                            const Scheme& scheme, std::span<double> gradient) {
  const std::vector<Sensitive> expected = expected_counts(values, scheme, counts.size());
  if (expected.empty()) return kImpossible;
  double sum = 0;
  Sensitive slopes{};  // By the log of the scale, and then as in Sensitive.
  for (std::size_t row = 0; row < counts.size(); ++row) {
    if (std::isnan(counts[row])) continue;
    const CountTerm term = count_term(counts[row], expected[row].value(), values[kOverdispersion]);
    sum += term.log_probability;
    slopes[0] += term.by_mean * (expected[row].value() - kLeastMean);
    for (std::size_t k = 1; k < slopes.size(); ++k) slopes[k] += term.by_mean * expected[row][k];
    gradient[kOverdispersion] += term.by_overdispersion;
  }
  gradient[kBeta] += slopes[1] / values[kBeta];
  if (values[kGamma] > 0) gradient[kGamma] += slopes[2] / values[kGamma];
  if (scheme.exposed) gradient[kOnsetRate] += slopes[3] / values[kOnsetRate];
  gradient[kInitialInfected] += slopes[4] / values[kInitialInfected];
  gradient[kPopulation] += (slopes[0] - slopes[4]) / values[kPopulation];
  gradient[kReporting] += slopes[0] / values[kReporting];
  if (scheme.asymptomatic) {
    const double by_factor = slopes[1] * values[kBeta] / mean_beta(values, scheme);
    gradient[kAsymptomaticShare] += by_factor * (values[kAsymptomaticContact] - 1) -
                                    slopes[0] / (1 - values[kAsymptomaticShare]);
    gradient[kAsymptomaticContact] += by_factor * values[kAsymptomaticShare];
  }
  return sum;
}

std::vector<double> simulate_counts(const ParameterValues& values, const Scheme& scheme,
                                    std::size_t rows, Random& random) {
  std::vector<double> counts;
  for (const Sensitive& mean : expected_counts(values, scheme, rows)) {
    counts.push_back(random.negative_binomial(mean.value(), values[kOverdispersion]));
  }
  return counts;
}

}  // namespace epiweave::sir
