#include "models/two_component/model/shock_basis.hpp"

#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

FieldParameters field_parameters(const Parameters& parameters) {
  FieldParameters field{};
  for (std::size_t k = 0; k < field.size(); ++k) field[k] = parameters.scalar(field_block(k));
  return field;
}

ShockBasis::ShockBasis(SpatialModes spatial, std::size_t steps, Precision precision,
                       const std::string& kernel_target)
    : modes(std::move(spatial)),
      cosines(steps),
      math(field_kernels(precision, kernel_target)),
      precision_(precision),
      by_mode_(packed(
          precision, modes.places, modes.places,
          [&](auto mode, auto place) { return modes.vectors[mode * modes.places + place]; })),
      by_place_(packed(precision, modes.places, modes.places, [&](auto place, auto mode) {
        return modes.vectors[mode * modes.places + place];
      })) {}

bool ShockBasis::threaded() const {
  constexpr std::size_t kFewestCells = 24000;
  return modes.places * length() >= kFewestCells;
}

void ShockBasis::for_each_batch(const std::function<void(std::size_t, std::size_t)>& work,
                                std::size_t rows) const {
  for_each_task((length() + rows - 1) / rows, threaded(), [&](std::size_t batch) {
    work(batch * rows, std::min((batch + 1) * rows, length()));
  });
}

void ShockBasis::multiply(const Grid& left, const Grid& right, Grid& out) const {
  // Each batch reads all the modes once, and those of many places exceed the cache.
  for_each_batch(
      [&](std::size_t first, std::size_t last) {
        math.multiply(left, right, modes.places, first, last, out);
      },
      modes.places > 1000  ? 64
      : modes.places > 450 ? 16
                           : 8);
}

void ShockBasis::for_each_panel(const std::function<void(std::size_t)>& work) const {
  for_each_task(padded_length(modes.places) / kRowMultiple, threaded(),
                [&](std::size_t panel) { work(panel * kRowMultiple); });
}

void ShockBasis::analyse(const Grid& series, Grid& scratch, Grid& coefficients) const {
  for_each_panel([&](std::size_t first) {
    math.analyse(cosines.rotations, length(), first, series, scratch);
  });
  multiply(scratch, by_place_, coefficients);
}

void ShockBasis::synthesise(const Grid& coefficients, Grid& scratch, Grid& series) const {
  multiply(coefficients, by_mode_, scratch);
  for_each_panel([&](std::size_t first) {
    math.synthesise(cosines.rotations, length(), first, scratch, series);
  });
}

void ShockBasis::write(const std::vector<double>& shocks, Grid& series) const {
  for_each_task(modes.places, threaded(), [&](std::size_t i) {
    series.write(i, std::span(shocks).subspan(i * length(), length()));
  });
}

void ShockBasis::read(const Grid& series, std::vector<double>& shocks) const {
  shocks.resize(modes.places * length());
  for_each_task(modes.places, threaded(), [&](std::size_t i) {
    series.read(i, std::span(shocks).subspan(i * length(), length()));
  });
}

Grid ShockBasis::coefficients_of(const std::vector<double>& shocks) const {
  Grid series = make_series(), scratch = make_coefficients(), coefficients = make_coefficients();
  write(shocks, series);
  analyse(series, scratch, coefficients);
  return coefficients;
}

std::vector<double> ShockBasis::national(const std::vector<double>& shocks) const {
  std::vector<double> means(length());
  const double weight = 1 / static_cast<double>(modes.places);
  for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t start = 0; start < shocks.size(); start += length()) {
      for (std::size_t t = first; t < last; ++t) means[t] += weight * shocks[start + t];
    }
  });
  return means;
}

std::vector<double> ShockBasis::national_precisions(const Parameters& parameters) const {
  const Spectrum prior = spectrum(parameters);
  std::vector<double> precisions(length());
  for (std::size_t row = 0; row < length(); ++row) {
    if (cosines.frequencies[row] > 0)
      precisions[row] = static_cast<double>(modes.places) / prior.variance(row, 0);
  }
  return precisions;
}

void ShockBasis::shift_national(std::vector<double>& shocks,
                                const std::vector<double>& shift) const {
  for_each_task(modes.places, threaded(), [&](std::size_t i) {
    for (std::size_t t = 0; t < length(); ++t) shocks[i * length() + t] += shift[t];
  });
}

std::vector<double> ShockBasis::row(const State& state, std::size_t time) const {
  std::vector<double> values(modes.places);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = state.shocks[i * length() + time - 1];
  return values;
}

std::vector<double> ShockBasis::draw(const Parameters& parameters, Random& random) const {
  const Spectrum prior = spectrum(parameters);
  Grid series = make_series(), scratch = make_coefficients(), coefficients = make_coefficients();
  for (std::size_t row = 0; row < length(); ++row) {
    for (std::size_t mode = 0; mode < modes.places; ++mode)
      coefficients.set(row, mode, random.normal(0, std::sqrt(prior.variance(row, mode))));
  }
  synthesise(coefficients, scratch, series);
  std::vector<double> shocks;
  read(series, shocks);
  return shocks;
}

}  // namespace epiweave::two_component
