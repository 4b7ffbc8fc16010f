#include "models/two_component/sampler/shocks/national_shift.hpp"

#include "diagnostics/intervals.hpp"

namespace epiweave::two_component {

NationalShift::NationalShift(Workspace& work)
    : work_(work),
      coefficients_(work.spec.shocks->national_coefficients(work.state.shocks)),
      precisions_(work.spec.shocks->national_precisions(work.state.parameters)) {}

double NationalShift::log_prior(const std::vector<double>& shift) const {
  const std::vector<double> change = work_.spec.shocks->cosines.analyse(shift);
  double sum = 0;
  for (std::size_t row = 0; row < change.size(); ++row)
    sum -= precisions_[row] * change[row] * (coefficients_[row] + change[row] / 2);
  const double intercept = work_.state.parameters.values[kGamma][0] + sample_mean(shift);
  return sum + work_.spec.blocks[kGamma].priors[0].log_density(intercept);
}

std::vector<double> NationalShift::log_prior_slopes(const std::vector<double>& shift) const {
  std::vector<double> slopes = work_.spec.shocks->cosines.analyse(shift);
  for (std::size_t row = 0; row < slopes.size(); ++row)
    slopes[row] = -precisions_[row] * (coefficients_[row] + slopes[row]);
  work_.spec.shocks->cosines.map.undo(slopes);
  const double intercept = work_.state.parameters.values[kGamma][0] + sample_mean(shift);
  const double by_intercept = work_.spec.blocks[kGamma].priors[0].slope(intercept);
  for (double& slope : slopes) slope += by_intercept / static_cast<double>(slopes.size());
  return slopes;
}

void NationalShift::make(std::vector<double> shift) {
  const double mean = sample_mean(shift);
  for (double& value : shift) value -= mean;
  work_.state.parameters.values[kGamma][0] += mean;
  work_.spec.shocks->shift_national(work_.state.shocks, shift);
  work_.sync_shocks();
}

std::vector<double> row_totals(const Workspace& work, ConstRow UnitCells::*row,
                               const std::vector<double>& factors) {
  const Spec& spec = work.spec;
  Grid sum(spec.precision, 1, spec.steps);
  spec.shocks->sum_places(
      [&](std::size_t i) {
        return std::pair{work.likelihood.cells(i).*row, factors[i]};
      },
      sum.stride(), sum.row(0));
  std::vector<double> totals(spec.steps);
  sum.read(0, totals);
  return totals;
}

}  // namespace epiweave::two_component
