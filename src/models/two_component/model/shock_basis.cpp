#include "models/two_component/model/shock_basis.hpp"

#include <cmath>

#include "field/place_noise.hpp"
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
      local_math(local_kernels(precision, kernel_target)),
      precision_(precision),
      row_math_(kernels(precision, kernel_target)),
      rough_math_(rough_kernels(precision, kernel_target)) {
  const auto by_mode = [&](auto mode, auto place) {
    return modes.vectors[mode * modes.places + place];
  };
  const auto by_place = [&](auto place, auto mode) { return by_mode(mode, place); };
  by_mode_ = packed(precision, modes.places, modes.places, by_mode);
  by_place_ = packed(precision, modes.places, modes.places, by_place);
  if (!can_round()) return;
  rounded_by_mode_ = {modes.places, by_mode};
  rounded_by_place_ = {modes.places, by_place};
}

bool ShockBasis::threaded() const {
  constexpr std::size_t kFewestCells = 24000;
  return modes.places * length() >= kFewestCells;
}

void ShockBasis::for_each_batch(const std::function<void(std::size_t, std::size_t)>& work) const {
  for_each_task(length() / kRowMultiple, threaded(),
                [&](std::size_t batch) { work(batch * kRowMultiple, (batch + 1) * kRowMultiple); });
}

void ShockBasis::multiply(const Grid& left, const Grid& right, Grid& out) const {
  // The modes exceed the nearer caches, so each strip of them serves many rows.
  constexpr std::size_t kRows = 64;
  const std::size_t strips = (out.stride() + kStrip - 1) / kStrip;
  for_each_task((length() + kRows - 1) / kRows * strips, threaded(), [&](std::size_t task) {
    const std::size_t first = task / strips * kRows;
    math.multiply(left, right, modes.places, first, std::min(first + kRows, length()),
                  task % strips, out);
  });
}

void ShockBasis::multiply(const Grid& left, RoundedRows& rounded, const RoundedColumns& right,
                          Grid& out) const {
  rounded.values.resize(length() * left.stride());
  rounded.scales.resize(length());
  for_each_batch([&](std::size_t first, std::size_t last) {
    rough_math_->round_rows(left, first, last, rounded);
  });
  constexpr std::size_t kRows = 128;
  const std::size_t strips = out.stride() / kRowMultiple;
  for_each_task((length() + kRows - 1) / kRows * strips, threaded(), [&](std::size_t task) {
    const std::size_t first = task / strips * kRows;
    rough_math_->multiply(rounded, right, first, std::min(first + kRows, length()),
                          task % strips * kRowMultiple, out);
  });
}

void ShockBasis::for_each_panel(const std::function<void(std::size_t)>& work) const {
  for_each_task(padded_length(modes.places) / kRowMultiple, threaded(),
                [&](std::size_t panel) { work(panel * kRowMultiple); });
}

void ShockBasis::analyse(const Grid& series, Grid& scratch, Grid& coefficients,
                         RoundedRows* rounded) const {
  for_each_panel(
      [&](std::size_t first) { math.analyse(cosines.map, length(), first, series, scratch); });
  rounded != nullptr ? multiply(scratch, *rounded, rounded_by_place_, coefficients)
                     : multiply(scratch, by_place_, coefficients);
}

void ShockBasis::synthesise(const Grid& coefficients, Grid& scratch, Grid& series,
                            RoundedRows* rounded) const {
  rounded != nullptr ? multiply(coefficients, *rounded, rounded_by_mode_, scratch)
                     : multiply(coefficients, by_mode_, scratch);
  synthesise_times(scratch, series);
}

void ShockBasis::synthesise_times(const Grid& by_place, Grid& series) const {
  for_each_panel(
      [&](std::size_t first) { math.synthesise(cosines.map, length(), first, by_place, series); });
}

const PackedPlaceNoise& ShockBasis::place_noise() const {
  std::call_once(place_noise_made_, [&] {
    const PlaceNoise noise(modes);
    const auto pack = [&](const std::vector<double>& matrix) {
      return packed(precision_, modes.places, modes.places,
                    [&](auto k, auto place) { return matrix[k * modes.places + place]; });
    };
    place_noise_ = {noise.shape, noise.variances, pack(noise.by_coefficient),
                    pack(noise.by_normal)};
  });
  return place_noise_;
}

void ShockBasis::sum_places(const Grid& grid, std::size_t column, double weight, Row out) const {
  sum_places([&](std::size_t i) { return std::pair{grid.row(i, column), weight}; }, length(), out);
}

void ShockBasis::sum_places(const std::function<std::pair<ConstRow, double>(std::size_t)>& term,
                            std::size_t times, Row out) const {
  // A few rows at a time keep single-precision sums accurate.
  constexpr std::size_t kBatch = 16;
  const std::size_t batches = (modes.places + kBatch - 1) / kBatch;
  // Its elements are wide enough for either precision.
  thread_local Grid room;
  if (room.columns() < batches * length()) room = Grid(Precision::kDouble, 1, batches * length());
  Grid& sums = room;  // This thread's, in the tasks too.
  const std::vector<double> ones(batches, 1);
  for_each_task(batches, threaded(), [&](std::size_t batch) {
    std::array<ConstRow, kBatch> rows{};
    std::array<double, kBatch> weights{};
    const std::size_t count = std::min(kBatch, modes.places - batch * kBatch);
    for (std::size_t k = 0; k < count; ++k)
      std::tie(rows[k], weights[k]) = term(batch * kBatch + k);
    row_math_.combine({rows.data(), count}, weights.data(), times, sums.row(0, batch * length()));
  });
  constexpr std::size_t kSpan = 8 * kRowMultiple;
  const std::size_t width = precision_ == Precision::kSingle ? sizeof(float) : sizeof(double);
  for_each_task((times + kSpan - 1) / kSpan, threaded(), [&](std::size_t task) {
    const std::size_t first = task * kSpan;
    const auto from_first = [&](Row row) { return static_cast<std::byte*>(row) + first * width; };
    thread_local std::vector<ConstRow> parts;
    parts.resize(batches);
    for (std::size_t batch = 0; batch < batches; ++batch)
      parts[batch] = from_first(sums.row(0, batch * length()));
    row_math_.combine(parts, ones.data(), std::min(kSpan, times - first), from_first(out));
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
    std::array<double, kRowMultiple> sums{};
    for (std::size_t start = first; start < shocks.size(); start += length()) {
#pragma GCC unroll 16
      for (std::size_t t = 0; t < kRowMultiple; ++t) sums[t] += shocks[start + t];
    }
    for (std::size_t t = first; t < last; ++t) means[t] = weight * sums[t - first];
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
