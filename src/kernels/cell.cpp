#include <algorithm>
#include <cmath>

#include "base/special.hpp"
#include "kernels/kernels.hpp"

namespace epiweave {
namespace {

/// log of the product over k < count of (1 + k * overdispersion). Near the Poisson limit two log
/// gammas would cancel, so there it is the difference of their Stirling series.
double log_rising(double count, double overdispersion) {
  if (count < 2) return 0;
  const double size = 1 / overdispersion;
  if (size < 100) return log_gamma(count + size) - log_gamma(size) - count * std::log(size);
  const auto series = [](double x) { return (1 - 1 / (30 * x * x)) / (12 * x); };
  return (size + count - 0.5) * std::log1p(count * overdispersion) - count + series(size + count) -
         series(size);
}

/// The log probability of a count, without its factorial.
double log_mass_kernel(double count, double mean, double overdispersion) {
  const double power = count > 0 ? count * std::log(mean) : 0;
  if (overdispersion == 0) return power - mean;
  return power + log_rising(count, overdispersion) -
         (count + 1 / overdispersion) * std::log1p(overdispersion * mean);
}

}  // namespace

double cell_gain(double count, double mean, double reference, double overdispersion) {
  mean = std::max(mean, kLeastMean);
  reference = std::max(reference, kLeastMean);
  const double power = count > 0 ? count * std::log(mean / reference) : 0;
  if (overdispersion == 0) return power - (mean - reference);
  return power - (count + 1 / overdispersion) * std::log1p(overdispersion * (mean - reference) /
                                                           (1 + overdispersion * reference));
}

double cell_log_mass(double count, double mean, double overdispersion) {
  return log_mass_kernel(count, std::max(mean, kLeastMean), overdispersion) - log_gamma(count + 1);
}

CellConstant cell_constant(double count, double overdispersion) {
  const double reference = std::max(count, 0.5);
  const double value = log_mass_kernel(count, reference, overdispersion);
  CellConstant constant{value - log_gamma(count + 1), 0};
  if (overdispersion > 0) {
    // A difference costs less than digammas, and does not cancel near the Poisson limit.
    constexpr double kStep = 1e-4;
    constant.log_overdispersion =
        (log_mass_kernel(count, reference, overdispersion * std::exp(kStep)) -
         log_mass_kernel(count, reference, overdispersion * std::exp(-kStep))) /
        (2 * kStep);
  }
  return constant;
}

}  // namespace epiweave
