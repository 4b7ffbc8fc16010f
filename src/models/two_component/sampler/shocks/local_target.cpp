#include "models/two_component/sampler/shocks/local_target.hpp"

#include <cmath>
#include <cstring>
#include <numeric>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

LocalTarget::LocalTarget(const Spec& spec, bool scaling)
    : LatentTarget(spec.precision, spec.units, spec.shocks->length()),
      spec_(spec),
      rest_(spec.shocks->make_series()),
      national_(spec.precision, 1, spec.shocks->length()) {
  if (const BlockSpec& block = spec.blocks[kLocalSd]; block.is_free())
    axis_ = Axis::hyperbolic(block.priors[0], tuning::kLinearShockSpread);
  for (const Block spread : {kRegionalSd, kRegionalDrift, kLocalDrift}) {
    if (spec.blocks[spread].is_free()) scaled_.emplace_back(spread, 0);
    if (spec.has(spread) && spec.blocks[spread].fixed[0] > 0.0) scaling = false;
  }
  if (!scaling) scaled_.clear();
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
  return {force.stride(), prior_, information_.row(unit), std::exp(centring_), needs_value()};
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
  if (!scaled_.empty()) local.mean_over_units(rest_, 0, national_.row(0));
  for (auto& [spread, value] : scaled_) value = work.state.parameters.scalar(spread);
  std::vector<double> y(size());
  if (axis_) y.front() = axis_->of(sd_);
  y.back() = centring_;
  return y;
}

void LocalTarget::place(Workspace& work, std::span<const double> y) {
  LocalShocks& local = *work.local_shocks;
  if (axis_) sd_ = axis_->at(y[0]).value;
  if (!scaled_.empty()) scale_ = std::exp(y[y.size() - 2]);
  centring_ = y.back();
  prior_ = local.prior(sd_, scale_);
  for_each_task(rows, spec_.shocks->threaded(), [&](std::size_t i) {
    spec_.shocks->local_math.to_shocks(row(i), standardised.row(i),
                                       placed_.row(i, LocalShocks::kLead));
  });
  local.add_centred(rest_, 1, placed_, work.likelihood.change_shocks(), scale_, national_.row(0));
}

double LocalTarget::differentiate(const Workspace& work, std::span<const double> y,
                                  std::span<double> gradient) {
  const LocalShocks& local = *work.local_shocks;
  const Grid& slopes = work.likelihood.shocks().slopes;
  const ConstRow mean = work.likelihood.shocks().mean_slopes();
  const double overall = local.mean_over_time(mean);
  std::vector<LocalSlopes> units(rows);
  std::vector<double> by_rest(scaled_.empty() ? 0 : rows);
  for_each_task(rows, spec_.shocks->threaded(), [&](std::size_t i) {
    add_rows(*spec_.kernels, force.stride(), force.row(i), {slopes.row(i), mean, local.ones()},
             {1, -1, overall - local.mean_over_time(slopes.row(i))});
    if (!scaled_.empty())
      by_rest[i] = spec_.kernels->dot(slopes.row(i), rest_.row(i), force.stride());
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
  const auto [by_sd, by_scale] = local.precision_slopes(sd_, scale_);
  if (!scaled_.empty()) {
    const double by_national = spec_.kernels->dot(mean, national_.row(0), force.stride());
    double& slope = gradient[y.size() - 2] =
        by_precision * by_scale +
        scale_ * std::accumulate(by_rest.begin(), by_rest.end(),
                                 -by_national * static_cast<double>(rows));
    for (const auto& [spread, value] : scaled_) {
      const ScalarPrior& prior = spec_.blocks[spread].priors[0];
      sum += prior.log_density(scale_ * value) + std::log(scale_);
      slope += prior.slope(scale_ * value) * scale_ * value + 1;
    }
  }
  if (!axis_) return sum;
  const BoundedValue at = axis_->at(y[0]);
  const ScalarPrior& prior = axis_->prior();
  gradient[0] = (by_precision * by_sd + prior.slope(sd_)) * at.stretch + at.log_stretch_slope;
  return sum + prior.log_density(sd_) + std::log(at.stretch);
}

void LocalTarget::leave(Workspace& work) {
  work.state.parameters.values[kLocalSd][0] = sd_;
  for (const auto& [spread, value] : scaled_)
    work.state.parameters.values[spread][0] = scale_ * value;
  work.local_shocks->rescale(scale_);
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
