#include "models/two_component/likelihood/shock_layer.hpp"

#include <numeric>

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
      by_steady_(spec.units),
      by_log_loading_(spec.units) {}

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

void ShockLayer::prepare(const Rates& rates) {
  response_ = rates.response;
  endemic_time_ = rates.endemic_time;
  for_each_span([&](std::size_t first, std::size_t last) {
    sum_units(values, 1 / static_cast<double>(spec_.units), first, last, kNationalShock);
    for (std::size_t t = first; t < std::min(last, spec_.steps); ++t) {
      const double national = shared_.get(kNationalShock, t);
      shared_.set(kLevel, t, endemic_time_[t] * ShockResponse::bounded_exp(national));
    }
  });
}

void ShockLayer::refresh(std::size_t unit) {
  math_.backgrounds(values.row(unit), shared_.row(kNationalShock), shared_.row(kLevel),
                    response_.steady, response_.stretch(unit), length_, backgrounds_.row(unit),
                    rising_.row(unit));
}

double ShockLayer::sensitivity(Cell cell) const {
  return response_.loading(cell.unit) * rising_.get(cell.unit, cell.time - 1) /
         std::max(backgrounds_.get(cell.unit, cell.time - 1), kLeastMean);
}

double ShockLayer::factor(Cell cell) const {
  return backgrounds_.get(cell.unit, cell.time - 1) / endemic_time_[cell.time - 1];
}

void ShockLayer::begin_slopes(std::size_t unit, double scale, ConstRow by_background) {
  const auto dot = spec_.kernels->dot;
  const Row row = slopes.row(unit);
  math_.product(scale * response_.loading(unit), by_background, rising_.row(unit), length_, row);
  // The loading and 1 / (1 - steady) both stretch what the unit has beyond the national shock.
  by_log_loading_[unit] =
      dot(row, values.row(unit), length_) - dot(row, shared_.row(kNationalShock), length_);
  by_steady_[unit] = scale * (dot(by_background, shared_.row(kLevel), length_) -
                              dot(by_background, rising_.row(unit), length_)) +
                     by_log_loading_[unit] / (1 - response_.steady);
}

double ShockLayer::finish_slopes(RateSlopes& by_rate) {
  // Every shock also moves the national one, which acts on the whole background.
  for_each_span([&](std::size_t first, std::size_t last) {
    sum_units(slopes, 1, first, last, kSum);
    for (std::size_t t = first; t < std::min(last, spec_.steps); ++t) {
      const double rest = by_rate.endemic_time[t] - shared_.get(kSum, t);
      shared_.set(kSum, t, rest / static_cast<double>(spec_.units));
    }
  });
  for_each_task(spec_.units, spec_.shocks->threaded(), [&](std::size_t i) {
    const std::array<ConstRow, 2> rows{slopes.row(i), shared_.row(kSum)};
    const std::array weights{1.0, 1.0};
    spec_.kernels->combine(rows, weights.data(), length_, slopes.row(i));
  });
  by_rate.log_loadings = by_log_loading_;
  return std::accumulate(by_steady_.begin(), by_steady_.end(), 0.0);
}

}  // namespace epiweave::two_component
