#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// The factors of the mean, whatever options made them:
///
///     mean[i,t] = endemic[i] * endemic_time[t]
///                 + lambda[t] * season[t] * (local[i] * own[i,t] + imported[i] * neighbours[i,t])
///
/// `own` is a unit's past counts, weighted by lag, and `neighbours` the weighted sum of `own` over
/// the units that it is linked to.
struct Rates {
  std::vector<double> endemic_time, season, epidemic_time;  ///< epidemic_time = lambda * season
  std::vector<double> endemic, local;
  std::vector<double> receptive;  ///< imported = migration * receptive
  double migration = 0;
  double overdispersion = 0;
  std::vector<double> lags;

  double imported(std::size_t unit) const { return migration * receptive[unit]; }
};

/// Which factors an update changed.
struct RateChanges {
  bool endemic_time = false, epidemic_time = false, lags = false, any = false;
};

/// Recomputes the factors that differ between `before`, which `rates` came from, and `after`; all
/// of them if `before` is null. Past the fitted rows, lambda goes on as `--future-lambda` says.
RateChanges update_rates(Rates& rates, const Spec& spec, const TimeTerms& terms,
                         const Parameters* before, const Parameters& after);

/// Derivatives of the log-likelihood by the factors of Rates.
struct RateSlopes {
  std::vector<double> endemic_time, epidemic_time, endemic, local, imported;
  double log_overdispersion = 0;
};

/// Adds the derivatives by the parameters, and returns that by the log of a common factor on
/// lambda.
double add_parameter_slopes(const Spec& spec, const Rates& rates, RateSlopes by_rate,
                            Values& slopes);

/// The derivatives of Rates::lags by lag_decay.
std::vector<double> lag_slopes(const Spec& spec, const Rates& rates, double decay);

}  // namespace epiweave::two_component
