#pragma once

#include <optional>

#include "models/common/parameters.hpp"
#include "models/sir/dynamics.hpp"
#include "models/sir/settings.hpp"

namespace epiweave::sir {

/// Places in ParameterValues.
enum Parameter : std::uint8_t {
  kBeta,
  kGamma,
  kOnsetRate,
  kInitialInfected,
  kPopulation,
  kReporting,
  kOverdispersion,
  // Only with an asymptomatic class.
  kAsymptomaticShare,
  kAsymptomaticContact
};

/// `population` is its value unless the settings fix it or give it a prior.
ParameterSet parameter_set(const Settings& settings, std::optional<double> population);
Scheme scheme_of(const Settings& settings, double row_days);

/// The mean contact rate of the infectious. An asymptomatic class takes a fixed share of all
/// infections and is removed at the same rate as the rest (Mohler, 1.4), so it always holds that
/// share of the infectious. The two classes then follow the equations of one, with this rate.
double mean_beta(const ParameterValues& values, const Scheme& scheme);

/// Expected counts, with their derivatives as in Sensitive. Empty for impossible values.
std::vector<Sensitive> expected_counts(const ParameterValues& values, const Scheme& scheme,
                                       std::size_t rows);

/// Missing counts, which are NaN, are skipped. Leaves out the constant, the sum of -log(count!).
double curve_log_likelihood(const std::vector<double>& counts, const ParameterValues& values,
                            const Scheme& scheme, std::span<double> gradient);

/// Empty for impossible values.
std::vector<double> simulate_counts(const ParameterValues& values, const Scheme& scheme,
                                    std::size_t rows, Random& random);

}  // namespace epiweave::sir
