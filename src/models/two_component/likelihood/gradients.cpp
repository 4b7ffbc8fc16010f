// The passes of the likelihood that sum over units time by time: derivatives, and changes to
// lambda or to the backgrounds.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "models/two_component/likelihood/likelihood.hpp"
#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {
namespace {

UnitCells with_means(UnitCells cells, const LinearMeans* means, std::size_t unit,
                     std::size_t start) {
  if (means == nullptr) return cells;
  cells.endemic_time = means->intercepts.row(unit, start);
  cells.own = means->slopes.row(unit, start);
  cells.endemic = cells.local = 1;
  cells.imported = cells.direct = 0;
  return cells;
}

}  // namespace

void Likelihood::clear_scratch(std::size_t block, std::size_t first, std::size_t length) {
  for (std::size_t k = 0; k < 2; ++k) scratch_.clear(block * kScratchRows + k, first, length);
}

std::vector<double> Likelihood::gather(std::size_t k, std::size_t first, std::size_t last) {
  const std::size_t start = first / kRowMultiple * kRowMultiple;
  const std::size_t length = padded_length(last) - start;
  // Only the many blocks of a fit with shocks are worth sharing out.
  constexpr std::size_t kSpan = 4 * kRowMultiple, kFewestShared = 20000;
  const std::size_t span = length * blocks_ >= kFewestShared && shocks_ ? kSpan : length;
  const std::vector<double> weights(blocks_, power_);
  for_each_task((length + span - 1) / span, span < length, [&](std::size_t task) {
    const std::size_t from = start + task * span;
    std::vector<ConstRow> rows(blocks_);
    for (std::size_t block = 0; block < blocks_; ++block) rows[block] = scratch(block, k, from);
    kernels_.combine(rows, weights.data(), std::min(span, start + length - from),
                     shared_.row(kSum, from));
  });
  std::vector<double> sums(spec_.steps);
  shared_.read(kSum, std::span(sums).subspan(first, last - first), first);
  return sums;
}

std::pair<ConstRow, double> Likelihood::unit_slopes(std::size_t block, std::size_t unit,
                                                    const UnitCells& cells, UnitSlopes& slopes) {
  const Row by_time = scratch(block, 0), pull = scratch(block, 2);
  if (!shocks_ && !covariates_) {
    slopes = kernels_.slopes(cells, by_time, scratch(block, 1), pull);
    return {pull, cells.imported};
  }
  // The derivative by the unit's own background gives all that reach the mean through it.
  const auto product = field_math_.product;
  const Row by_background = scratch(block, 3), row = scratch(block, 4);
  scratch_.clear(block * kScratchRows + 3, 0, length_);
  slopes = kernels_.slopes(cells, by_background, scratch(block, 1), pull);
  if (covariates_) {
    product(1, by_background, cells.endemic_time, length_, row);
    const std::array<ConstRow, 2> rows{by_time, row};
    const std::array weights{1.0, 1.0};
    kernels_.combine(rows, weights.data(), length_, by_time);
    covariates_->predictor.note_slopes(unit, row);
  } else {
    field_math_.add_product(by_background, cells.endemic_time, length_, by_time);
  }
  if (!shocks_) return {pull, cells.imported};

  // Edges act on the mean directly, so they need the derivative by that.
  product(1 / cells.endemic, by_background, cells.valid, length_, row);
  slopes.imported = kernels_.dot(row, cells.neighbours, length_);
  if (covariates_) product(1, by_background, covariates_->factors(unit), length_, by_background);
  shocks_->set_slopes(unit, power_, by_background);
  return {row, cells.direct};
}

UnitSlopes Likelihood::unit_forces(std::size_t block, std::size_t unit) {
  if (unit_dispersion_) unit_dispersion_->refresh(unit, rates_.dispersion_unit[unit]);
  UnitSlopes slopes =
      shocks_->set_slopes(unit, power_, cells(unit), scratch(block, 0), scratch(block, 1));
  if (unit_dispersion_) slopes.log_overdispersion += unit_dispersion_->constant_slope(unit);
  return slopes;
}

double Likelihood::gradient(Values& slopes, double& lambda_slope, const Grid* counts) {
  return differentiate(slopes, lambda_slope, counts, Pass::kWhole);
}

double Likelihood::forces(const Parameters& parameters, const Graph& graph, Values& slopes,
                          double& lambda_slope) {
  const bool layers = covariates_ || susceptibility_ || dispersion_;
  const bool quick =
      shocks_ && shocks_->has_forces() && !layers && !moves_lags(slopes) && !moves_weights();
  const Pass pass = quick ? Pass::kForces : Pass::kWhole;
  refresh(&parameters_, parameters, graph, false, pass);
  const double value = differentiate(slopes, lambda_slope, nullptr, pass);
  return std::isfinite(lambda_slope) ? value : NAN;
}

double Likelihood::differentiate(Values& slopes, double& lambda_slope, const Grid* counts,
                                 Pass pass) {
  if (spec_.prior_only) return 0;
  const bool by_lag = moves_lags(slopes), by_weight = moves_weights();
  if (by_lag) sum_lags(lag_slopes(spec_, rates_, parameters_.scalar(kLagDecay)), lagged_slopes_);
  std::vector<UnitSlopes> units(spec_.units);
  std::vector<double> lag_parts(by_lag ? spec_.units : 0),
      weight_slopes(by_weight ? weights_.size() : 0);

  for_each_unit(
      [&](std::size_t block, std::size_t i) {
        if (i == first_unit(block)) clear_scratch(block, 0, length_);
        if (pass == Pass::kForces) {
          units[i] = unit_forces(block, i);
          return;
        }
        UnitCells unit = cells(i);
        if (counts != nullptr) unit.counts = counts->row(i);
        const auto [pull, imported] = unit_slopes(block, i, unit, units[i]);
        if (counts != nullptr) {
          units[i].log_overdispersion = 0;  // The constants are those of the real counts.
        } else if (dispersion_) {
          units[i].log_overdispersion = dispersion_->note_slopes(i, unit);
        } else if (unit_dispersion_) {
          units[i].log_overdispersion += unit_dispersion_->constant_slope(i);
        }
        if (susceptibility_) {
          const std::array<ConstRow, 2> rows{unit.own, unit.neighbours};
          const std::array weights{unit.local, unit.imported};
          kernels_.combine(rows, weights.data(), length_, scratch(block, 3));
          field_math_.product(1, pull, scratch(block, 3), length_, scratch(block, 3));
          susceptibility_->predictor.note_slopes(i, scratch(block, 3));
        }
        if (by_lag) {
          sum_neighbours(i, *graph_, &lagged_slopes_, scratch(block, 3));
          lag_parts[i] =
              unit.local * kernels_.dot(scratch(block, 2), lagged_slopes_.row(i), length_) +
              imported * kernels_.dot(pull, scratch(block, 3), length_);
        }
        if (by_weight) {
          std::size_t k = spec_.weights->start(i);
          for (const int source : spec_.weights->sources(i)) {
            weight_slopes[k++] = power_ * imported * kernels_.dot(pull, own(source), length_);
          }
        }
      },
      length_);

  const CellConstant constants = constant();
  RateSlopes by_rate{gather(0, 0, spec_.steps),   gather(1, 0, spec_.steps), {}, {}, {},
                     constants.log_overdispersion};
  if (shocks_) {
    const double by_steady = shocks_->finish_slopes(by_rate);
    if (spec_.has(kSteadyShare)) slopes[kSteadyShare][0] += by_steady;
  }
  if (covariates_) covariates_->predictor.add_slopes(power_, slopes);
  if (susceptibility_) susceptibility_->predictor.add_slopes(power_, slopes);
  if (dispersion_ && counts == nullptr) {
    dispersion_->predictor.add_slopes(power_, slopes);
    if (spec_.has(kDispersionCalendar))
      by_rate.dispersion_time = dispersion_->scores_by_time(power_);
  }
  by_rate.by_log_endemic_time = shocks_ || covariates_;
  for (auto* by_unit :
       {&by_rate.endemic, &by_rate.local, &by_rate.imported, &by_rate.dispersion_unit})
    by_unit->resize(spec_.units);
  double sum = constants.value;
  for (std::size_t i = 0; i < spec_.units; ++i) {
    sum += fits_[i] = units[i].fit;
    by_rate.endemic[i] = power_ * units[i].endemic;
    by_rate.local[i] = power_ * units[i].local;
    by_rate.imported[i] = power_ * units[i].imported;
    by_rate.dispersion_unit[i] = power_ * units[i].log_overdispersion;
    by_rate.log_overdispersion += units[i].log_overdispersion;
  }
  fits_known_ = counts == nullptr && pass == Pass::kWhole;
  by_rate.log_overdispersion *= counts == nullptr ? power_ : 0;
  lambda_slope += add_parameter_slopes(spec_, rates_, std::move(by_rate), slopes);
  if (by_lag)
    slopes[kLagDecay][0] += power_ * std::accumulate(lag_parts.begin(), lag_parts.end(), 0.0);
  if (by_weight) spec_.weights->add_slopes(weights_, std::move(weight_slopes), slopes);
  return power_ * sum;
}

double Likelihood::shock_information(Cell cell) const {
  const double slope = rates_.mean(cell, factor(cell), 0, 0) * shocks_->sensitivity(cell);
  const double mu = std::max(mean(cell.unit, cell.time), kLeastMean);
  return power_ * slope * slope / (mu * (1 + overdispersion(cell) * mu));
}

double Likelihood::shock_information() const {
  if (spec_.prior_only) return 0;
  std::vector<double> sums(spec_.units);
  for_each_unit(
      [&](auto, std::size_t i) {
        for (std::size_t t = 1; t <= spec_.steps; ++t)
          sums[i] += std::log1p(shock_information({t, i}));
      },
      length_);
  return std::expm1(std::accumulate(sums.begin(), sums.end(), 0.0) /
                    static_cast<double>(spec_.units * spec_.steps));
}

void Likelihood::propose_lambda(const std::vector<double>& lambda, std::size_t first,
                                std::size_t last) {
  for (std::size_t t = first; t < last; ++t)
    shared_.set(kProposed, t, lambda[t] * rates_.season[t]);
}

std::vector<double> Likelihood::gain_by_time(const std::vector<double>& lambda, std::size_t first,
                                             std::size_t last, const LinearMeans* means) {
  if (spec_.prior_only || first >= last) return std::vector<double>(spec_.steps);
  propose_lambda(lambda, first, last);
  const std::size_t start = first / kRowMultiple * kRowMultiple;
  const std::size_t length = padded_length(last) - start;
  for_each_unit(
      [&](std::size_t block, std::size_t i) {
        if (i == first_unit(block)) clear_scratch(block, start, length);
        UnitCells unit = with_means(cells(i, start), means, i, start);
        unit.length = length;
        kernels_.gain_by_time(unit, shared_.row(kProposed, start), scratch(block, 0, start));
      },
      length);
  return gather(0, first, last);
}

void Likelihood::shape_by_time(const std::vector<double>& lambda, std::vector<double>& slope,
                               std::vector<double>& information, const LinearMeans* means) {
  if (spec_.prior_only) {
    slope = information = std::vector<double>(spec_.steps);
    return;
  }
  propose_lambda(lambda, 0, spec_.steps);
  for_each_unit(
      [&](std::size_t block, std::size_t i) {
        if (i == first_unit(block)) clear_scratch(block, 0, length_);
        UnitCells unit = with_means(cells(i), means, i, 0);
        unit.epidemic_time = shared_.row(kProposed);
        kernels_.shape_by_time(unit, scratch(block, 0), scratch(block, 1));
      },
      length_);
  slope = gather(0, 0, spec_.steps);
  information = gather(1, 0, spec_.steps);
  for (std::size_t t = 0; t < spec_.steps; ++t) {
    slope[t] *= rates_.season[t];
    information[t] *= rates_.season[t] * rates_.season[t];
  }
}

double Likelihood::gain_of_backgrounds(std::span<const double> shifts, std::span<double> slopes) {
  std::vector<double> factors(spec_.steps);
  std::ranges::transform(shifts.first(spec_.steps), factors.begin(), ShockResponse::bounded_exp);
  shared_.write(kProposed, factors);
  for_each_unit(
      [&](std::size_t block, std::size_t i) {
        if (i == first_unit(block)) clear_scratch(block, 0, length_);
        // The background takes the place of the unit's own past, and its factor that of lambda.
        UnitCells unit = cells(i);
        const double endemic = std::exchange(unit.endemic, 0);
        kernels_.means(unit, scratch(block, 2));
        unit.own = std::exchange(unit.endemic_time, scratch(block, 2));
        unit.local = endemic;
        unit.endemic = 1;
        unit.imported = unit.direct = 0;
        unit.susceptibility = nullptr;
        unit.epidemic_time = shared_.row(kValid);
        kernels_.gain_by_time(unit, shared_.row(kProposed), scratch(block, 0));
        unit.epidemic_time = shared_.row(kProposed);
        scratch_.clear(block * kScratchRows + 3, 0, length_);
        kernels_.shape_by_time(unit, scratch(block, 1), scratch(block, 3));
      },
      length_);
  const std::vector<double> gains = gather(0, 0, spec_.steps),
                            by_factor = gather(1, 0, spec_.steps);
  for (std::size_t t = 0; t < spec_.steps; ++t) slopes[t] += factors[t] * by_factor[t];
  return std::accumulate(gains.begin(), gains.end(), 0.0);
}

}  // namespace epiweave::two_component
