#pragma once

#include <algorithm>
#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

struct MeanParts {
  double endemic = 0, local = 0, imported = 0;
  double overdispersion = 0;  ///< Of the count that has this mean; Process sets it.

  double total() const { return endemic + local + imported; }
};

/// The factors of the mean, whatever options made them.
struct Rates {
  std::vector<double> endemic_time, season, epidemic_time;  ///< epidemic_time = lambda * season
  std::vector<double> calendar;  ///< A factor of reporting, within endemic_time and season.
  std::vector<double> endemic, local;
  std::vector<double> receptive;
  /// A link's weight is `migration` times epidemic_time or, with shocks, `edge_weight`.
  double migration = 0, edge_weight = 0;
  double overdispersion = 0;  ///< Only the typical one, if Spec::dispersion_varies.
  /// If it varies, these and the history's terms add up to its logarithm.
  std::vector<double> dispersion_unit, dispersion_time;
  std::vector<double> lags;
  ShockResponse response;
  std::vector<double> shock_scales;  ///< With shocks, those of Spec.

  double imported(std::size_t unit) const { return migration * receptive[unit]; }
  double direct(std::size_t unit) const { return edge_weight * receptive[unit]; }

  /// The mean of a count: the model's one definition of it, which the kernels vectorise. `factor`
  /// is what varies by unit and time in the endemic part. `own` is the unit's past counts, weighted
  /// by lag, and `neighbours` the weighted sum of `own` over its links; the caller scales
  /// both by the factor of `--epidemic-covariates`.
  double mean(Cell cell, double factor, double own, double neighbours) const {
    const std::size_t i = cell.unit, t = cell.time - 1;
    return endemic[i] * endemic_time[t] * factor + direct(i) * neighbours +
           epidemic_time[t] * (local[i] * own + imported(i) * neighbours);
  }
  MeanParts parts(Cell cell, double factor, double own, double neighbours) const {
    return {mean(cell, factor, 0, 0), mean(cell, 0, own, 0), mean(cell, 0, 0, neighbours)};
  }
  /// epidemic_time without what the calendar does to reporting.
  double transmission(std::size_t time) const {
    return epidemic_time[time - 1] / calendar[time - 1];
  }
};

/// Which factors an update changed.
struct RateChanges {
  bool endemic_time = false, cells = false, epidemic_time = false, lags = false, any = false;
  bool epidemic_cells = false, dispersion = false;
};

/// Recomputes the factors that differ between `before`, which `rates` came from, and `after`; all
/// of them if `before` is null. Past the fitted rows, lambda goes on as `--future-lambda` says.
RateChanges update_rates(Rates& rates, const Spec& spec, const TimeTerms& terms,
                         const Parameters* before, const Parameters& after);

/// Derivatives of the log-likelihood by the factors of Rates. With shocks, `imported` is
/// that by `direct`.
struct RateSlopes {
  std::vector<double> endemic_time, epidemic_time, endemic, local, imported;
  double log_overdispersion = 0;
  std::vector<double> dispersion_unit{}, dispersion_time{}, log_loadings{};
  double incidence_power = 0;
  bool by_log_endemic_time = false;  ///< As it is where each unit has a background of its own.
};

/// Adds the derivatives by the parameters, and returns that by the log of a common factor on
/// lambda.
double add_parameter_slopes(const Spec& spec, const Rates& rates, RateSlopes by_rate,
                            Values& slopes);

/// The derivatives of Rates::lags by lag_decay.
std::vector<double> lag_slopes(const Spec& spec, const Rates& rates, double decay);

}  // namespace epiweave::two_component
