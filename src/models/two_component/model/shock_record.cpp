#include "models/two_component/model/shock_record.hpp"

#include <algorithm>
#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

void ShockRecord::add(const Spec& spec, const State& state, const std::function<Draw()>& draw) {
  // A chain keeps up to about 7 MB of whole states, but at least enough for predictive checks.
  constexpr std::size_t kMostCells = 3500000, kFewestStates = 6, kMostStates = 100;
  const std::vector<double>& shocks = state.shocks;
  sums_.resize(spec.units * spec.steps);
  squares_.resize(sums_.size());
  const ShockResponse response = spec.shock_response(state.parameters);
  spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t t = first, k = first * spec.units; t < std::min(last, spec.steps); ++t) {
      for (const double factor : response.scaled(spec.shock_scale(state.parameters, t + 1))
                                     .factors(spec.shocks->row(state, t + 1))) {
        const double logarithm = std::log(factor);
        sums_[k] += logarithm;
        squares_[k++] += logarithm * logarithm;
      }
    }
  });
  if (++count_ % every_ != 0) return;

  const std::size_t length = spec.shocks->length();
  std::vector<double> largest(spec.units, 1e-9);
  for_each_task(spec.units, spec.shocks->threaded(), [&](std::size_t i) {
    for (const double shock : std::span(shocks).subspan(i * length, length))
      largest[i] = std::max(largest[i], std::abs(shock));
  });
  Kept& kept = kept_.emplace_back(Kept{draw(), std::ranges::max(largest) / INT16_MAX,
                                       std::vector<std::int16_t>(shocks.size())});
  for_each_task(spec.units, spec.shocks->threaded(), [&](std::size_t i) {
    for (std::size_t k = i * length; k < (i + 1) * length; ++k)
      kept.shocks[k] = static_cast<std::int16_t>(std::lround(shocks[k] / kept.scale));
  });
  const std::size_t half = std::clamp(kMostCells / shocks.size() / 2, kFewestStates, kMostStates);
  if (kept_.size() < 2 * half) return;
  for (std::size_t k = 0; k < half; ++k) kept_[k] = std::move(kept_[2 * k + 1]);
  kept_.resize(half);
  every_ *= 2;
}

State ShockRecord::state(std::size_t k, const Recorder& recorder) const {
  const Kept& kept = kept_[k];
  State state = recorder.to_state(kept.draw);
  state.shocks.reserve(kept.shocks.size());
  for (const std::int16_t shock : kept.shocks) state.shocks.push_back(kept.scale * shock);
  return state;
}

}  // namespace epiweave::two_component
