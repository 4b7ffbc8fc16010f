#include "models/two_component/sampler/shocks/local_shocks.hpp"

#include <cmath>
#include <cstring>

#include "diagnostics/intervals.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/imputation.hpp"

namespace epiweave::two_component {
namespace {

Autoregression autoregression(double persistence, double innovation) {
  return {(1 - persistence) * (1 - persistence) / innovation, persistence / innovation};
}

bool is_left_out(const Spec& spec, Block spread) {
  return spec.blocks[spread].size == 0 || spec.blocks[spread].fixed[0] == 0.0;
}

}  // namespace

bool LocalShocks::possible(const Spec& spec) {
  return spec.shocks && spec.units > 1 &&
         !(is_left_out(spec, kLocalSd) && is_left_out(spec, kRegionalSd));
}

bool LocalShocks::has_local_term(const Spec& spec) {
  return possible(spec) && !is_left_out(spec, kLocalSd);
}

LocalShocks::LocalShocks(const Spec& spec, double least_drift)
    : spec_(spec),
      basis_(*spec.shocks),
      least_drift_variance_(basis_.modes.wavenumbers.empty() ? HUGE_VAL
                                                             : least_drift / mean_count(spec)),
      coefficients_(basis_.make_coefficients()),
      scratch_(basis_.make_coefficients()),
      series_(basis_.make_series()),
      shared_(spec.precision, kRows, basis_.length()) {
  values = make_grid();
  shared_.write(kOnes, std::vector<double>(basis_.length(), 1));
}

Grid LocalShocks::make_grid() const {
  return {spec_.precision, spec_.units, basis_.length() + 2 * kLead};
}

Autoregression LocalShocks::prior(double local_sd, double scale) const {
  return autoregression(persistence_, innovation_ * variance(local_sd, scale));
}

std::array<double, 2> LocalShocks::precision_slopes(double local_sd, double scale) const {
  const double factor = -2 / variance(local_sd, scale);
  return {factor * local_shape_ * local_sd, factor * regional_ * scale * scale};
}

void LocalShocks::draw(Workspace& work) {
  const Spectrum spectrum = basis_.spectrum(work.state.parameters);
  persistence_ = spectrum.other_fast.persistence;
  innovation_ = spectrum.other_fast.innovation;
  local_shape_ = spectrum.shapes[kLocal][1];
  regional_ = std::pow(spectrum.parameters[FieldParameters::sd(kRegional)], 2) *
              std::ranges::min(std::span(spectrum.shapes[kRegional]).subspan(1));
  const Autoregression own = prior(spectrum.parameters[FieldParameters::sd(kLocal)]);
  std::vector<double> powers(basis_.length());
  for (std::size_t row = 0; row < powers.size(); ++row)
    powers[row] = 1 / (own.level + own.step * (2 - 2 * basis_.cosines.cosines[row]));

  basis_.analyse(work.likelihood.shocks().values, scratch_, coefficients_);
  const double drift_size = std::isfinite(least_drift_variance_) ? set_drift_priors(spectrum) : 0;
  if (drifting()) {
    if (drifts.empty()) {
      drifts = make_grid();
      remainder_ = basis_.make_coefficients();
    }
    std::memcpy(remainder_.row(0), coefficients_.row(0), powers.size() * remainder_.row_bytes());
  }
  draw_part(spec_, spectrum, std::vector<double>(powers.size()), powers,
            std::vector<double>(spec_.units, 1), work.random, scratch_, coefficients_);
  basis_.synthesise(coefficients_, scratch_, series_);
  store(values);
  if (!drifting()) return;
  add_coefficients(spec_, remainder_, -1, coefficients_);
  draw_drifts(spectrum, drift_size, powers, work.random);
}

double LocalShocks::set_drift_priors(const Spectrum& spectrum) {
  const PackedPlaceNoise& noise = basis_.place_noise();
  double size = HUGE_VAL;
  for (std::size_t mode = 1; mode < spec_.units; ++mode) {
    double whole = 0;
    for (const std::size_t part : {kRegional, kLocal})
      whole += std::pow(spectrum.parameters[FieldParameters::drift(part)], 2) *
               spectrum.shapes[part][mode];
    size = std::min(size, whole / noise.shape[mode]);
  }
  drift_priors.clear();
  if (!(size * sample_mean(noise.variances) > least_drift_variance_)) return 0;
  const TimeSpectrum& slow = spectrum.other_slow;
  for (const double share : noise.variances)
    drift_priors.push_back(autoregression(slow.persistence, slow.innovation * size * share));
  return size;
}

void LocalShocks::draw_drifts(const Spectrum& spectrum, double size,
                              const std::vector<double>& taken, Random& random) {
  const PackedPlaceNoise& noise = basis_.place_noise();
  std::vector<double> powers = spectrum.other_slow.power;
  for (double& power : powers) power *= size;
  draw_part(spec_, spectrum, taken, powers, noise.shape, random, scratch_, remainder_);
  basis_.multiply(remainder_, noise.by_coefficient, coefficients_);
  draw_normals(spec_, powers, random, remainder_);
  basis_.multiply(remainder_, noise.by_normal, scratch_);
  add_coefficients(spec_, coefficients_, 1, scratch_);
  basis_.synthesise_times(coefficients_, series_);
  store(drifts);
}

void LocalShocks::store(Grid& grid) const {
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    std::memcpy(grid.row(i, kLead), series_.row(i), series_.row_bytes());
  });
}

void LocalShocks::mean_over_units(const Grid& grid, std::size_t column, Row out) const {
  basis_.sum_places(grid, column, 1 / static_cast<double>(spec_.units), out);
}

double LocalShocks::mean_over_time(ConstRow series) const {
  return spec_.kernels->dot(series, ones(), basis_.length()) / static_cast<double>(basis_.length());
}

void LocalShocks::add_centred(const Grid& base, double sign, const Grid& series, Grid& out,
                              double scale, ConstRow national) {
  const Row common = shared_.row(kMean);
  mean_over_units(series, kLead, common);
  add_rows(*spec_.kernels, basis_.length(), common,
           {common, ones(), scale == 1 ? ones() : national},
           {-sign, sign * mean_over_time(common), 1 - scale});
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    const ConstRow own = series.row(i, kLead);
    add_rows(*spec_.kernels, basis_.length(), out.row(i), {own, common, ones(), base.row(i)},
             {sign, 1, -sign * mean_over_time(own), scale});
  });
}

MovePointer with_local_shocks(const Spec& spec, MovePointer moves, double least_drift) {
  if (!LocalShocks::possible(spec)) return moves;
  return enclosed(std::move(moves), [local = std::make_shared<LocalShocks>(spec, least_drift)](
                                        Workspace& work, const std::function<void()>& run) {
    if (LearnedInformation::settling(work.stage)) return run();
    local->draw(work);
    work.local_shocks = local.get();
    run();
    work.local_shocks = nullptr;
  });
}

}  // namespace epiweave::two_component
