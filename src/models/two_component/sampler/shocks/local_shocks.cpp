#include "models/two_component/sampler/shocks/local_shocks.hpp"

#include <cmath>
#include <cstring>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"

namespace epiweave::two_component {

bool LocalShocks::possible(const Spec& spec) {
  const BlockSpec& sd = spec.blocks[kLocalSd];
  return spec.shocks && spec.units > 1 && sd.size > 0 && sd.fixed[0] != 0.0;
}

LocalShocks::LocalShocks(const Spec& spec)
    : spec_(spec),
      basis_(*spec.shocks),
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

Autoregression LocalShocks::prior(double local_sd) const {
  const double precision = 1 / (innovation_ * variance(local_sd));
  return {precision * (1 - persistence_) * (1 - persistence_), precision * persistence_};
}

double LocalShocks::precision_slope(double local_sd) const {
  return -2 * local_shape_ * local_sd / variance(local_sd);
}

void LocalShocks::draw(Workspace& work) {
  const Spectrum spectrum = basis_.spectrum(work.state.parameters);
  persistence_ = spectrum.other_fast.persistence;
  innovation_ = spectrum.other_fast.innovation;
  local_shape_ = spectrum.shapes[kLocal][1];
  regional_ = std::pow(spectrum.parameters[FieldParameters::sd(kRegional)], 2) *
              std::ranges::min(std::span(spectrum.shapes[kRegional]).subspan(1));
  const Autoregression own = prior(spectrum.parameters[FieldParameters::sd(kLocal)]);
  Grid shapes(spec_.precision, kFieldParts, spec_.units);
  for (std::size_t part = 0; part < kFieldParts; ++part) shapes.write(part, spectrum.shapes[part]);

  basis_.analyse(work.likelihood.shocks().values, scratch_, coefficients_);
  const std::uint64_t seed = work.random();
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    Random random(seed, first);
    std::vector<double> noise(spec_.units);
    for (std::size_t row = first; row < last; ++row) {
      const double part = 1 / (own.level + own.step * (2 - 2 * basis_.cosines.cosines[row]));
      random.fill_normal(noise);
      if (basis_.cosines.frequencies[row] == 0) {
        for (double& value : noise) value *= std::sqrt(part);
        coefficients_.write(row, noise);
        continue;
      }
      scratch_.write(row, noise);
      const SpectrumRow whole{
          shapes.stride(),
          {spectrum.power(0, row), spectrum.power(1, row), spectrum.power(2, row)},
          {shapes.row(0), shapes.row(1), shapes.row(2)}};
      basis_.math.draw_part(whole, part, scratch_.row(row), coefficients_.row(row));
      coefficients_.set(row, 0, std::sqrt(part) * noise[0]);
      coefficients_.clear(row, spec_.units, coefficients_.stride() - spec_.units);
    }
  });
  basis_.synthesise(coefficients_, scratch_, series_);
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    std::memcpy(values.row(i, kLead), series_.row(i), series_.row_bytes());
  });
}

void LocalShocks::mean_over_units(const Grid& grid, std::size_t column, Row out) const {
  basis_.sum_places(grid, column, 1 / static_cast<double>(spec_.units), out);
}

double LocalShocks::mean_over_time(ConstRow series) const {
  return spec_.kernels->dot(series, ones(), basis_.length()) / static_cast<double>(basis_.length());
}

void LocalShocks::add_centred(const Grid& base, double sign, const Grid& series, Grid& out) {
  mean_over_units(series, kLead, shared_.row(kMean));
  const double overall = mean_over_time(shared_.row(kMean));
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    const ConstRow own = series.row(i, kLead);
    add_rows(*spec_.kernels, basis_.length(), out.row(i),
             {own, shared_.row(kMean), ones(), base.row(i)},
             {sign, -sign, sign * (overall - mean_over_time(own)), 1});
  });
}

MovePointer with_local_shocks(const Spec& spec, MovePointer moves) {
  if (!LocalShocks::possible(spec)) return moves;
  return enclosed(std::move(moves), [local = std::make_shared<LocalShocks>(spec)](
                                        Workspace& work, const std::function<void()>& run) {
    if (LearnedInformation::settling(work.stage)) return run();
    local->draw(work);
    work.local_shocks = local.get();
    run();
    work.local_shocks = nullptr;
  });
}

}  // namespace epiweave::two_component
