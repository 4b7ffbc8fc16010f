// A row's total background is proportional to exp(gamma[0] + national shock). It is translated by
// what lambda's change takes or gives, so the Jacobian for its logarithm is the old total over the
// new. The shocks keep their mean of 0, and the intercept takes the rest, which is a linear change
// of coordinates.

#include "models/two_component/sampler/shocks/compensation.hpp"

#include <cmath>

#include "diagnostics/intervals.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

/// Each time's sum over units of a row of theirs, times a factor of theirs.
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

}  // namespace

NationalCompensation::NationalCompensation(Workspace& work, LinearMeans& room)
    : work_(work),
      lambda_(work.state.parameters.lambda.by_time(work.spec.steps)),
      shares_(row_totals(work, &UnitCells::own, work.likelihood.rates().local)),
      national_(work.spec.shocks->national_coefficients(work.state.shocks)),
      precisions_(work.spec.shocks->national_precisions(work.state.parameters)),
      means_(room) {
  const Spec& spec = work.spec;
  if (room.slopes.empty())
    room = {{spec.precision, spec.units, spec.steps}, {spec.precision, spec.units, spec.steps}};
  const Rates& rates = work.likelihood.rates();
  const std::vector<double> backgrounds = row_totals(work, &UnitCells::endemic_time, rates.endemic);
  Grid displaced(spec.precision, 1, spec.steps);
  for (std::size_t t = 0; t < spec.steps; ++t) {
    displaced.set(0, t, shares_[t] /= backgrounds[t]);
    shares_[t] *= rates.season[t];
  }
  const auto product = spec.shocks->math.product;
  work.likelihood.for_each_unit(
      [&](auto, std::size_t i) {
        const UnitCells cells = work.likelihood.cells(i);
        thread_local Grid part;
        if (part.row_bytes() < displaced.row_bytes()) part = Grid(spec.precision, 1, spec.steps);
        const auto less_part = [&](double factor, ConstRow from, Row out) {
          const std::array<ConstRow, 2> rows{from, part.row(0)};
          const std::array weights{factor, -1.0};
          spec.kernels->combine(rows, weights.data(), cells.length, out);
        };
        spec.kernels->means(cells, means_.intercepts.row(i));
        product(cells.endemic, cells.endemic_time, displaced.row(0), cells.length, part.row(0));
        less_part(cells.local, cells.own, means_.slopes.row(i));
        product(1, cells.epidemic_time, means_.slopes.row(i), cells.length, part.row(0));
        less_part(1, means_.intercepts.row(i), means_.intercepts.row(i));
      },
      spec.steps);
  work.compensation = this;
}

std::vector<double> NationalCompensation::shifts(const std::vector<double>& lambda) const {
  std::vector<double> by_time(national_.size());
  for (std::size_t t = 0; t < lambda.size(); ++t) {
    if (lambda[t] != lambda_[t]) by_time[t] = std::log1p((lambda_[t] - lambda[t]) * shares_[t]);
  }
  return by_time;
}

double NationalCompensation::log_weight(const std::vector<double>& lambda) const {
  const std::vector<double> shift = shifts(lambda);
  const double mean = sample_mean(shift);
  if (!std::isfinite(mean)) return kImpossible;
  const std::vector<double> change = work_.spec.shocks->cosines.analyse(shift);
  double sum = -mean * static_cast<double>(shift.size());
  for (std::size_t row = 0; row < change.size(); ++row)
    sum -= precisions_[row] * change[row] * (national_[row] + change[row] / 2);
  const double intercept = work_.state.parameters.values[kGamma][0] + mean;
  return sum + work_.spec.blocks[kGamma].priors[0].log_density(intercept);
}

std::vector<double> NationalCompensation::feasible(std::vector<double> lambda) const {
  for (std::size_t t = 0; t < lambda.size(); ++t)
    lambda[t] = std::fmin(lambda[t], tuning::kMostEpidemicShare * (lambda_[t] + 1 / shares_[t]));
  return lambda;
}

void NationalCompensation::finish() {
  State& state = work_.state;
  const std::vector<double> lambda = state.parameters.lambda.by_time(work_.spec.steps);
  if (lambda == lambda_) return;
  std::vector<double> shift = shifts(lambda);
  const double mean = sample_mean(shift);
  for (double& value : shift) value -= mean;
  state.parameters.values[kGamma][0] += mean;
  work_.spec.shocks->shift_national(state.shocks, shift);
  work_.sync_shocks();
}

MovePointer compensated(const Spec& spec, MovePointer moves) {
  if (!NationalCompensation::possible(spec) || moves->members().empty()) return moves;
  return enclosed(std::move(moves), [room = std::make_shared<LinearMeans>()](
                                        Workspace& work, const std::function<void()>& run) {
    NationalCompensation compensation(work, *room);
    run();
    compensation.finish();
  });
}

}  // namespace epiweave::two_component
