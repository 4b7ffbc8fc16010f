#include "models/two_component/sampler/shocks/local_target.hpp"

#include <cmath>
#include <cstring>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

LocalTarget::LocalTarget(const Spec& spec)
    : LatentTarget(spec.precision, spec.units, spec.shocks->length()),
      spec_(spec),
      rest_(spec.shocks->make_series()) {
  if (const BlockSpec& block = spec.blocks[kLocalSd]; block.is_free())
    axis_ = Axis::hyperbolic(block.priors[0], tuning::kLinearShockSpread);
}

void LocalTarget::observe(const Workspace& work) {
  if (observed_.empty()) {
    observed_ = Grid(spec_.precision, rows, force.columns());
    observations_ = 0;
  }
  const double weight = 1 / ++observations_;
  if (spec_.prior_only) return;
  for_each_task(rows, spec_.shocks->threaded(), [&](std::size_t i) {
    for (std::size_t t = 0; t < spec_.steps; ++t) {
      const double seen = work.likelihood.shock_information({t + 1, i}), mean = observed_.get(i, t);
      if (seen < tuning::kStiffestCell) observed_.set(i, t, mean + weight * (seen - mean));
    }
  });
}

void LocalTarget::adopt() {
  information_ = std::exchange(observed_, {});
}

LocalRow LocalTarget::row(std::size_t unit) const {
  return {force.stride(), prior_, information_.row(unit), std::exp(centring_)};
}

std::vector<double> LocalTarget::enter(Workspace& work) {
  LocalShocks& local = *work.local_shocks;
  if (placed_.empty()) placed_ = local.make_grid();
  local.add_centred(work.likelihood.shocks().values, -1, local.values, rest_);
  sd_ = work.state.parameters.scalar(kLocalSd);
  centring_ = work.random.normal(0, tuning::kCentringSd);
  prior_ = local.prior(sd_);
  for_each_task(rows, spec_.shocks->threaded(), [&](std::size_t i) {
    spec_.shocks->local_math.to_standardised(row(i), local.values.row(i, LocalShocks::kLead),
                                             standardised.row(i));
  });
  return axis_ ? std::vector{axis_->of(sd_), centring_} : std::vector{centring_};
}

void LocalTarget::place(Workspace& work, std::span<const double> y) {
  LocalShocks& local = *work.local_shocks;
  if (axis_) sd_ = axis_->at(y[0]).value;
  centring_ = y.back();
  prior_ = local.prior(sd_);
  for_each_task(rows, spec_.shocks->threaded(), [&](std::size_t i) {
    spec_.shocks->local_math.to_shocks(row(i), standardised.row(i),
                                       placed_.row(i, LocalShocks::kLead));
  });
  local.add_centred(rest_, 1, placed_, work.likelihood.change_shocks());
}

double LocalTarget::differentiate(const Workspace& work, std::span<const double> y,
                                  std::span<double> gradient) {
  const LocalShocks& local = *work.local_shocks;
  const Grid& slopes = work.likelihood.shocks().slopes;
  const ConstRow mean = work.likelihood.shocks().mean_slopes();
  const double overall = local.mean_over_time(mean);
  std::vector<LocalSlopes> units(rows);
  for_each_task(rows, spec_.shocks->threaded(), [&](std::size_t i) {
    add_rows(*spec_.kernels, force.stride(), force.row(i), {slopes.row(i), mean, local.ones()},
             {1, -1, overall - local.mean_over_time(slopes.row(i))});
    units[i] = spec_.shocks->local_math.posterior_slopes(row(i), placed_.row(i, LocalShocks::kLead),
                                                         force.row(i));
  });
  gradient.back() = -y.back() / (tuning::kCentringSd * tuning::kCentringSd);
  double sum = gradient.back() * y.back() / 2, by_precision = 0;
  for (const LocalSlopes& unit : units) {
    sum += unit.log_prior;
    by_precision += unit.log_precision;
    gradient.back() += unit.log_information;
  }
  if (!axis_) return sum;
  const BoundedValue at = axis_->at(y[0]);
  const ScalarPrior& prior = axis_->prior();
  gradient[0] = (by_precision * local.precision_slope(sd_) + prior.slope(sd_)) * at.stretch +
                at.log_stretch_slope;
  return sum + prior.log_density(sd_) + std::log(at.stretch);
}

void LocalTarget::leave(Workspace& work) {
  work.state.parameters.values[kLocalSd][0] = sd_;
  std::swap(work.local_shocks->values, placed_);
  spec_.shocks->read(work.likelihood.shocks().values, work.state.shocks);
}

void LocalTarget::archive(Archive& archive) {
  const std::size_t size = rows * force.row_bytes();
  Precision precision = spec_.precision;
  archive(precision, observations_);
  for (Grid* grid : {&information_, &observed_}) {
    Bytes bytes(grid->empty() ? 0 : size);
    if (!bytes.empty()) std::memcpy(bytes.data(), grid->row(0), size);
    archive(bytes);
    if (!archive.restoring()) continue;
    *grid = {};
    if (precision != spec_.precision || bytes.size() != size) continue;
    *grid = Grid(spec_.precision, rows, force.columns());
    std::memcpy(grid->row(0), bytes.data(), size);
  }
}

}  // namespace epiweave::two_component
