#include "models/two_component/model/rates.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/arrays.hpp"

namespace epiweave::two_component {
namespace {

void add_into(std::vector<double>& sum, const std::vector<double>& values) {
  const auto size = std::min(std::ssize(sum), std::ssize(values));
  array_of(sum).head(size) += array_of(values).head(size);
}

void multiply_into(std::vector<double>& product, const std::vector<double>& values) {
  array_of(product) *= array_of(values).head(std::ssize(product));
}

double sum_of(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end());
}

Block link_block(const Spec& spec) {
  return spec.shocks ? kEdgeWeight : kMigration;
}

}  // namespace

RateChanges update_rates(Rates& rates, const Spec& spec, const TimeTerms& terms,
                         const Parameters* before, const Parameters& after) {
  const Values& values = after.values;
  const auto exponentiate = spec.kernels->exponentiate;
  const auto differ = [&](auto... blocks) {
    return before == nullptr || ((before->values[blocks] != values[blocks]) || ...);
  };
  const bool calendar = differ(kCalendarCoefficient, kWeekEffect);
  const bool season = calendar || differ(kEpidemicSeason);
  RateChanges changes{
      .endemic_time = calendar || differ(kGamma, kTrend, kTimeCoefficient, kSteadyShare,
                                         kShockPower, kIncidencePower, kTimeEffect),
      .cells = differ(kCellCoefficient, kHistoryCoefficient),
      .epidemic_time = season || before->lambda != after.lambda,
      .lags = differ(kLagDecay),
      .epidemic_cells = differ(kEpidemicCoefficient),
      .dispersion =
          differ(kOverdispersion, kDispersionEffect, kDispersionHistory, kDispersionCalendar)};
  const bool endemic = differ(kUnitCoefficient, kUnitEffect);
  const bool epidemic = differ(kEpidemicEffect, kImportEffect, kImportCoefficient);
  changes.any = changes.cells || changes.endemic_time || changes.epidemic_time || changes.lags ||
                endemic || epidemic || changes.epidemic_cells || changes.dispersion ||
                differ(kMigration, kEdgeWeight);

  if (calendar) {
    rates.calendar.assign(terms.steps, 0);
    terms.calendar.days.add_product(values[kCalendarCoefficient], rates.calendar);
    terms.calendar.weeks.add_product(values[kWeekEffect], rates.calendar);
    exponentiate(rates.calendar);
  }
  if (changes.endemic_time) {
    rates.endemic_time.assign(terms.steps, 0);
    terms.gamma.add_product(values[kGamma], rates.endemic_time);
    terms.trend.add_product(values[kTrend], rates.endemic_time);
    terms.covariates.add_product(values[kTimeCoefficient], rates.endemic_time);
    add_into(rates.endemic_time, values[kTimeEffect]);
    exponentiate(rates.endemic_time);
    multiply_into(rates.endemic_time, rates.calendar);
    rates.response = spec.shock_response(after);
    if (spec.shocks) rates.shock_scales = spec.shock_scales(after);
  }
  if (season) {
    rates.season.assign(terms.steps, 0);
    terms.epidemic_season.add_product(values[kEpidemicSeason], rates.season);
    exponentiate(rates.season);
    multiply_into(rates.season, rates.calendar);
  }
  if (changes.epidemic_time) {
    std::vector<double>& lambda = rates.epidemic_time = after.lambda.by_time(spec.steps);
    if (terms.steps > spec.steps) {
      const double average = sum_of(lambda) / static_cast<double>(spec.steps);
      lambda.resize(terms.steps, spec.hold_last_lambda ? after.lambda.levels.back() : average);
    }
    multiply_into(rates.epidemic_time, rates.season);
  }
  if (endemic) {
    rates.endemic.assign(spec.units, 0);
    add_into(rates.endemic, values[kUnitEffect]);
    spec.unit_covariates.add_product(values[kUnitCoefficient], rates.endemic);
    exponentiate(rates.endemic);
    multiply_into(rates.endemic, spec.offsets);
  }
  if (epidemic) {
    rates.local.assign(spec.units, 0);
    add_into(rates.local, values[kEpidemicEffect]);
    rates.receptive = rates.local;
    add_into(rates.receptive, values[kImportEffect]);
    spec.import_covariates.add_product(values[kImportCoefficient], rates.receptive);
    exponentiate(rates.local);
    exponentiate(rates.receptive);
  }
  if (changes.lags) {
    rates.lags = spec.lag_exponents;
    for (double& weight : rates.lags) weight = std::pow(after.scalar(kLagDecay, 1), weight);
    if (!spec.serial_interval.empty()) rates.lags = spec.serial_interval;
    const double total = sum_of(rates.lags);
    for (double& weight : rates.lags) weight /= total;
  }
  (spec.shocks ? rates.edge_weight : rates.migration) =
      after.scalar(link_block(spec), spec.linked() ? 1 : 0);
  // Below this the two families agree to rounding, and 1 / overdispersion would overflow a float.
  rates.overdispersion = after.scalar(kOverdispersion) < 1e-20 ? 0 : after.scalar(kOverdispersion);
  if (changes.dispersion && spec.dispersion_varies()) {
    rates.dispersion_unit.assign(spec.units, std::log(std::max(rates.overdispersion, 1e-20)));
    add_into(rates.dispersion_unit, values[kDispersionEffect]);
    rates.dispersion_time.assign(terms.steps, 0);
    terms.calendar.days.add_product(values[kDispersionCalendar], rates.dispersion_time);
  }
  return changes;
}

double add_parameter_slopes(const Spec& spec, const Rates& rates, RateSlopes by_rate,
                            Values& slopes) {
  // First by the logarithms of the factors, which are linear in the parameters.
  if (!by_rate.by_log_endemic_time) multiply_into(by_rate.endemic_time, rates.endemic_time);
  multiply_into(by_rate.epidemic_time, rates.epidemic_time);
  multiply_into(by_rate.endemic, rates.endemic);
  multiply_into(by_rate.local, rates.local);
  multiply_into(by_rate.imported, rates.receptive);
  if (spec.has(link_block(spec))) slopes[link_block(spec)][0] += sum_of(by_rate.imported);
  for (double& slope : by_rate.imported) slope *= spec.shocks ? rates.edge_weight : rates.migration;

  spec.terms.gamma.add_slopes(by_rate.endemic_time, slopes[kGamma]);
  spec.terms.trend.add_slopes(by_rate.endemic_time, slopes[kTrend]);
  spec.terms.covariates.add_slopes(by_rate.endemic_time, slopes[kTimeCoefficient]);
  spec.terms.epidemic_season.add_slopes(by_rate.epidemic_time, slopes[kEpidemicSeason]);
  spec.unit_covariates.add_slopes(by_rate.endemic, slopes[kUnitCoefficient]);
  spec.import_covariates.add_slopes(by_rate.imported, slopes[kImportCoefficient]);
  add_into(slopes[kUnitEffect], by_rate.endemic);
  add_into(slopes[kEpidemicEffect], by_rate.local);
  add_into(slopes[kEpidemicEffect], by_rate.imported);
  add_into(slopes[kImportEffect], by_rate.imported);
  add_into(slopes[kTimeEffect], by_rate.endemic_time);
  add_into(by_rate.endemic_time, by_rate.epidemic_time);  // The calendar acts on both.
  spec.terms.calendar.days.add_slopes(by_rate.endemic_time, slopes[kCalendarCoefficient]);
  spec.terms.calendar.weeks.add_slopes(by_rate.endemic_time, slopes[kWeekEffect]);
  spec.terms.calendar.days.add_slopes(by_rate.dispersion_time, slopes[kDispersionCalendar]);
  add_into(slopes[kDispersionEffect], by_rate.dispersion_unit);
  spec.log_size.add_slopes(by_rate.log_loadings, slopes[kShockPower]);
  if (spec.incidence) slopes[kIncidencePower][0] += by_rate.incidence_power;
  if (rates.overdispersion > 0) {
    slopes[kOverdispersion][0] += by_rate.log_overdispersion / rates.overdispersion;
  }
  return sum_of(by_rate.epidemic_time);
}

std::vector<double> lag_slopes(const Spec& spec, const Rates& rates, double decay) {
  const double mean =
      std::inner_product(rates.lags.begin(), rates.lags.end(), spec.lag_exponents.begin(), 0.0);
  std::vector<double> slopes = rates.lags;
  for (std::size_t l = 0; l < slopes.size(); ++l)
    slopes[l] *= (spec.lag_exponents[l] - mean) / decay;
  return slopes;
}

}  // namespace epiweave::two_component
