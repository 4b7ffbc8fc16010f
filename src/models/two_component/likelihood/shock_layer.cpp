#include "models/two_component/likelihood/shock_layer.hpp"

#include <algorithm>
#include <numeric>

namespace epiweave::two_component {

ShockLayer::ShockLayer(const Spec& spec)
    : values(spec.shocks->make_series()),
      slopes(spec.shocks->make_series()),
      national_slopes(spec.steps),
      spec_(spec),
      math_(spec.shocks->math),
      forces_(force_kernel(spec.precision, spec.kernel_target)),
      length_(padded_length(spec.steps)),
      backgrounds_(spec.precision, spec.units, length_),
      rising_(spec.precision, spec.units, length_),
      shared_(spec.precision, kRows, values.stride()),
      by_steady_(spec.units),
      by_log_loading_(spec.units),
      by_incidence_power_(spec.units) {
  if (spec.incidence) shared_.write(kIncidence, spec.incidence->fitted());
}

void ShockLayer::prepare(const Rates& rates) {
  response_ = rates.response;
  shared_.write(kScales, rates.shock_scales);
  spec_.shocks->sum_places(values, 0, 1 / static_cast<double>(spec_.units),
                           shared_.row(kNationalShock));
  shared_.write(kEndemicTime, rates.endemic_time);
  math_.exponentials(shared_.row(kNationalShock), shared_.row(kEndemicTime), length_,
                     shared_.row(kLevel));
}

void ShockLayer::refresh(std::size_t unit) {
  math_.backgrounds(values.row(unit), shared_.row(kNationalShock), shared_.row(kLevel),
                    response_.steady, response_.stretch(unit), scales(), length_,
                    backgrounds_.row(unit), rising_.row(unit));
}

double ShockLayer::sensitivity(Cell cell) const {
  return response_.loading(cell.unit) * shared_.get(kScales, cell.time - 1) *
         rising_.get(cell.unit, cell.time - 1) /
         std::max(backgrounds_.get(cell.unit, cell.time - 1), kLeastMean);
}

double ShockLayer::factor(Cell cell) const {
  return backgrounds_.get(cell.unit, cell.time - 1) / shared_.get(kEndemicTime, cell.time - 1);
}

ShockCells ShockLayer::cells_of(std::size_t unit, double scale) const {
  return {.length = length_,
          .x = values.row(unit),
          .national = shared_.row(kNationalShock),
          .level = shared_.row(kLevel),
          .rising = rising_.row(unit),
          .scales = scales(),
          .covariate = shared_.row(kIncidence),
          .factor = scale * response_.loading(unit)};
}

void ShockLayer::set_slopes(std::size_t unit, double scale, ConstRow by_background) {
  ShockCells cells = cells_of(unit, scale);
  cells.by_background = by_background;
  note_sums(unit, scale, math_.shock_slopes(cells, slopes.row(unit)));
}

UnitSlopes ShockLayer::set_slopes(std::size_t unit, double scale, const UnitCells& cells,
                                  Row log_endemic_time, Row epidemic_time) {
  const UnitForces found =
      forces_({cells, cells_of(unit, scale), response_.steady, response_.stretch(unit)},
              {log_endemic_time, epidemic_time, slopes.row(unit)});
  note_sums(unit, scale, found.shocks);
  return found.counts;
}

void ShockLayer::note_sums(std::size_t unit, double scale, const ShockSums& sums) {
  const double loaded = scale * response_.loading(unit);
  // The loading and 1 / (1 - steady) both stretch what the unit has beyond the national shock.
  by_log_loading_[unit] = loaded * sums.stretch;
  by_incidence_power_[unit] = loaded * sums.covariate;
  by_steady_[unit] = scale * sums.steady + by_log_loading_[unit] / (1 - response_.steady);
}

double ShockLayer::finish_slopes(RateSlopes& by_rate) {
  // Every shock also moves the national one, which acts on the whole background.
  const double share = 1 / static_cast<double>(spec_.units);
  spec_.shocks->sum_places(slopes, 0, share, shared_.row(kMeanSlope));
  shared_.read(kMeanSlope, national_slopes);
  std::ranges::transform(by_rate.endemic_time, national_slopes, national_slopes.begin(),
                         [=](double whole, double own) { return share * whole - own; });
  by_rate.log_loadings = by_log_loading_;
  by_rate.incidence_power = std::reduce(by_incidence_power_.begin(), by_incidence_power_.end());
  return std::reduce(by_steady_.begin(), by_steady_.end());
}

}  // namespace epiweave::two_component
