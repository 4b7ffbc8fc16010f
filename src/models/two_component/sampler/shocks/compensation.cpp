// A row's total background is proportional to exp(gamma[0] + national shock). It is translated by
// what lambda's change takes or gives, so the Jacobian for its logarithm is the old total over the
// new.

#include "models/two_component/sampler/shocks/compensation.hpp"

#include <cmath>

#include "diagnostics/intervals.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

NationalCompensation::NationalCompensation(Workspace& work, LinearMeans& room)
    : work_(work),
      lambda_(work.state.parameters.lambda.by_time(work.spec.steps)),
      shares_(row_totals(work, &UnitCells::own, work.likelihood.rates().local)),
      national_(work),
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
  std::vector<double> by_time(work_.spec.shocks->length());
  for (std::size_t t = 0; t < lambda.size(); ++t) {
    if (lambda[t] != lambda_[t]) by_time[t] = std::log1p((lambda_[t] - lambda[t]) * shares_[t]);
  }
  return by_time;
}

double NationalCompensation::log_weight(const std::vector<double>& lambda) const {
  const std::vector<double> shift = shifts(lambda);
  const double mean = sample_mean(shift);
  if (!std::isfinite(mean)) return kImpossible;
  return national_.log_prior(shift) - mean * static_cast<double>(shift.size());
}

std::vector<double> NationalCompensation::feasible(std::vector<double> lambda) const {
  for (std::size_t t = 0; t < lambda.size(); ++t)
    lambda[t] = std::fmin(lambda[t], tuning::kMostEpidemicShare * (lambda_[t] + 1 / shares_[t]));
  return lambda;
}

void NationalCompensation::finish() {
  const std::vector<double> lambda = work_.state.parameters.lambda.by_time(work_.spec.steps);
  if (lambda != lambda_) national_.make(shifts(lambda));
}

MovePointer compensated(const Spec& spec, MovePointer moves) {
  if (!NationalShift::possible(spec) || moves->members().empty()) return moves;
  return enclosed(std::move(moves), [room = std::make_shared<LinearMeans>()](
                                        Workspace& work, const std::function<void()>& run) {
    NationalCompensation compensation(work, *room);
    run();
    compensation.finish();
  });
}

}  // namespace epiweave::two_component
