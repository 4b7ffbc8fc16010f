#include "models/two_component/likelihood/shock_layer.hpp"

#include <numeric>

#include "field/shock_factor.hpp"
#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

ShockLayer::ShockLayer(const Spec& spec)
    : values(spec.shocks->make_series()),
      slopes(spec.shocks->make_series()),
      spec_(spec),
      math_(spec.shocks->math),
      length_(padded_length(spec.steps)),
      backgrounds_(spec.precision, spec.units, length_),
      rising_(spec.precision, spec.units, length_),
      shared_(spec.precision, kRows, values.stride()),
      by_steady_(spec.units) {}

void ShockLayer::for_each_span(const std::function<void(std::size_t, std::size_t)>& work) const {
  spec_.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
    if (first < length_) work(first, std::min(last, length_));
  });
}

void ShockLayer::sum_units(const Grid& grid, double weight, std::size_t first, std::size_t last,
                           Shared out) {
  // A few rows at a time keep single-precision sums accurate.
  constexpr std::size_t kBatch = 16;
  std::array<ConstRow, kBatch + 1> rows{};
  std::array<double, kBatch + 1> weights{};
  weights.fill(weight);
  for (std::size_t start = 0; start < spec_.units; start += kBatch) {
    std::size_t count = std::min(kBatch, spec_.units - start);
    for (std::size_t k = 0; k < count; ++k) rows[k] = grid.row(start + k, first);
    if (start > 0) {
      weights[count] = 1;
      rows[count++] = shared_.row(out, first);
    }
    spec_.kernels->combine({rows.data(), count}, weights.data(), last - first,
                           shared_.row(out, first));
  }
}

void ShockLayer::prepare(const std::vector<double>& endemic_time, double steady) {
  steady_ = steady;
  endemic_time_ = endemic_time;
  for_each_span([&](std::size_t first, std::size_t last) {
    sum_units(values, 1 / static_cast<double>(spec_.units), first, last, kNationalShock);
    for (std::size_t t = first; t < std::min(last, spec_.steps); ++t) {
      const double national = shared_.get(kNationalShock, t);
      shared_.set(kLevel, t, endemic_time[t] * ShockFactor(national, national, 0).factor);
    }
  });
}

void ShockLayer::refresh(std::size_t unit) {
  math_.backgrounds(values.row(unit), shared_.row(kNationalShock), shared_.row(kLevel), steady_,
                    length_, backgrounds_.row(unit), rising_.row(unit));
}

double ShockLayer::sensitivity(Cell cell) const {
  return rising_.get(cell.unit, cell.time - 1) /
         std::max(backgrounds_.get(cell.unit, cell.time - 1), kLeastMean);
}

double ShockLayer::factor(Cell cell) const {
  return backgrounds_.get(cell.unit, cell.time - 1) / endemic_time_[cell.time - 1];
}

void ShockLayer::begin_slopes(std::size_t unit, double scale, ConstRow by_background) {
  const auto dot = spec_.kernels->dot;
  math_.product(scale, by_background, rising_.row(unit), length_, slopes.row(unit));
  by_steady_[unit] = scale * dot(by_background, shared_.row(kLevel), length_) +
                     dot(slopes.row(unit), values.row(unit), length_) / (1 - steady_);
}

double ShockLayer::finish_slopes(const std::vector<double>& by_time) {
  // The background's derivative by the steady share is level - rising + rising * (value - national)
  // / (1 - steady). And every shock moves the national one, which acts on the whole background.
  double by_steady = std::accumulate(by_steady_.begin(), by_steady_.end(), 0.0);
  for_each_span(
      [&](std::size_t first, std::size_t last) { sum_units(slopes, 1, first, last, kSum); });
  for (std::size_t t = 0; t < spec_.steps; ++t) {
    const double sum = shared_.get(kSum, t);
    by_steady -= sum * (1 + shared_.get(kNationalShock, t) / (1 - steady_));
    shared_.set(kSum, t, (by_time[t] - sum) / static_cast<double>(spec_.units));
  }
  for_each_task(spec_.units, spec_.shocks->threaded(), [&](std::size_t i) {
    const std::array<ConstRow, 2> rows{slopes.row(i), shared_.row(kSum)};
    const std::array weights{1.0, 1.0};
    spec_.kernels->combine(rows, weights.data(), length_, slopes.row(i));
  });
  return by_steady;
}

}  // namespace epiweave::two_component
