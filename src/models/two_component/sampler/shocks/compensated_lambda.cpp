// A row's total background is proportional to exp(gamma[0] + national shock). It is translated by
// what lambda's change takes or gives, so the Jacobian for its logarithm is the old total over the
// new. The shocks keep their mean of 0, and the intercept takes the rest, which is a linear change
// of coordinates.

#include "models/two_component/sampler/shocks/compensated_lambda.hpp"

#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

/// Each time's sum over units of a row of theirs, times a factor of theirs.
std::vector<double> row_totals(const Workspace& work, ConstRow UnitCells::*row,
                               const std::vector<double>& factors) {
  const Spec& spec = work.spec;
  std::vector<ConstRow> rows(spec.units);
  for (std::size_t i = 0; i < spec.units; ++i) rows[i] = work.likelihood.cells(i).*row;
  Grid sum(spec.precision, 1, spec.steps);
  spec.kernels->combine(rows, factors.data(), sum.stride(), sum.row(0));
  std::vector<double> totals(spec.steps);
  sum.read(0, totals);
  return totals;
}

/// The gain in the shocks' log prior if their national mean moves by `shift`.
double national_prior_gain(const Workspace& work, const std::vector<double>& shift) {
  const ShockBasis& basis = *work.spec.shocks;
  const Spectrum spectrum = basis.spectrum(work.state.parameters);
  const std::vector<double> before = basis.cosines.analyse(basis.national(work.state.shocks));
  const std::vector<double> change = basis.cosines.analyse(shift);
  double gain = 0;
  for (std::size_t row = 0; row < change.size(); ++row) {
    if (basis.cosines.frequencies[row] > 0)
      gain -= change[row] * (before[row] + change[row] / 2) / spectrum.variance(row, 0);
  }
  return gain * static_cast<double>(work.spec.units);
}

}  // namespace

void shift_national(std::vector<double>& shocks, const std::vector<double>& shift) {
  for (std::size_t start = 0; start < shocks.size(); start += shift.size()) {
    for (std::size_t t = 0; t < shift.size(); ++t) shocks[start + t] += shift[t];
  }
}

bool attempt_compensated(Workspace& work, LambdaPath proposed, double log_ratio) {
  const Spec& spec = work.spec;
  const Rates& rates = work.likelihood.rates();
  const std::vector<double> backgrounds = row_totals(work, &UnitCells::endemic_time, rates.endemic);
  const std::vector<double> cases = row_totals(work, &UnitCells::own, rates.local);
  const std::vector<double> before = work.state.parameters.lambda.by_time(spec.steps),
                            after = proposed.by_time(spec.steps);
  std::vector<double> shift(spec.shocks->length());
  for (std::size_t t = 0; t < spec.steps; ++t)
    shift[t] = std::log1p((before[t] - after[t]) * rates.season[t] * cases[t] / backgrounds[t]);
  const double sum = std::accumulate(shift.begin(), shift.end(), 0.0);
  if (!std::isfinite(sum)) return false;
  const double mean = sum / static_cast<double>(shift.size());
  for (double& value : shift) value -= mean;

  Parameters parameters = work.state.parameters;
  parameters.lambda = std::move(proposed);
  double& intercept = parameters.values[kGamma][0];
  const ScalarPrior& prior = spec.blocks[kGamma].priors[0];
  log_ratio += prior.log_density(intercept + mean) - prior.log_density(intercept) - sum +
               national_prior_gain(work, shift) - work.likelihood.total();
  intercept += mean;
  std::vector<double> shocks = work.state.shocks;
  shift_national(shocks, shift);

  const auto exchange = [&] {
    std::swap(work.state.parameters, parameters);
    std::swap(work.state.shocks, shocks);
    work.sync_shocks();
  };
  std::vector<double> fits = work.likelihood.fits();
  exchange();
  if (work.random.accept(log_ratio + work.likelihood.total())) return true;
  exchange();
  work.likelihood.restore_fits(std::move(fits));
  return false;
}

}  // namespace epiweave::two_component
