#include "models/two_component/sampler/handover.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "models/two_component/sampler/plan.hpp"

namespace epiweave::two_component {
namespace {

void require_same_units(const Data& now, const Data& earlier) {
  if (now.units == earlier.units) return;
  for (const std::string& unit : now.units) {
    if (std::ranges::count(earlier.units, unit) == 0) fail_input("it lacks the unit {}", unit);
  }
  for (const std::string& unit : earlier.units) {
    if (std::ranges::count(now.units, unit) == 0)
      fail_input("it has the unit {}, which these counts lack", unit);
  }
  fail_input("it has the units in another order");
}

void require_earlier_rows(const Spec& now, const Spec& earlier) {
  for (std::size_t t = 0; t <= std::min(now.steps, earlier.steps); ++t) {
    if (now.data.times[t] == earlier.data.times[t]) continue;
    fail_input("its row {} is {}, and here it is {}; the rows must begin alike", t + 1,
               earlier.data.times[t], now.data.times[t]);
  }
  if (earlier.steps > now.steps) {
    fail_input("it was fitted to rows up to {}, and this fit ends earlier, at {}",
               earlier.data.times[earlier.steps], now.data.times[now.steps]);
  }
}

/// A mirror at its end is how the cosine basis itself continues a series, so the longer one is as
/// rough and as persistent. The basis has no constant term, so each series must sum to 0.
std::vector<double> mirrored_shocks(const std::vector<double>& shocks, std::size_t units,
                                    std::size_t length) {
  const std::size_t old_length = shocks.size() / units;
  if (old_length == length) return shocks;
  std::vector<double> longer, series(length);
  for (std::size_t unit = 0; unit < units; ++unit) {
    for (std::size_t t = 0; t < length; ++t) {
      const std::size_t phase = t % (2 * old_length);
      series[t] = shocks[unit * old_length + std::min(phase, 2 * old_length - 1 - phase)];
    }
    const double mean = std::reduce(series.begin(), series.end()) / static_cast<double>(length);
    for (const double shock : series) longer.push_back(shock - mean);
  }
  return longer;
}

}  // namespace

Predecessor predecessor_of(const Spec& now, const Spec& earlier, std::size_t warmup) {
  require_same_units(now.data, earlier.data);
  require_earlier_rows(now, earlier);
  Predecessor before{
      earlier.steps, warmup, {}, now.has(kDispersionSd) == earlier.has(kDispersionSd)};
  for (std::size_t b = 0; b < kBlocks; ++b) {
    if (now.chosen.auto_unit_overdispersion && (b == kDispersionSd || b == kDispersionEffect))
      continue;
    const BlockSpec &here = now.blocks[b], &there = earlier.blocks[b];
    // Only a block with an element for each row may grow.
    if (here.size == there.size ||
        (there.size > 0 && here.size - there.size == now.steps - earlier.steps))
      continue;
    fail_input("its {} has {} element(s), and here it has {}",
               here.size > 0 ? here.name : there.name, there.size, here.size);
  }
  for (const Cell& cell : earlier.missing)
    before.missing.push_back(cell.time * now.units + cell.unit);
  return before;
}

std::size_t rewarming_steps(const Spec& now, const Predecessor& before) {
  const double new_rows =
      static_cast<double>(now.steps - before.steps) / static_cast<double>(now.steps);
  const double steps =
      (tuning::kRewarmingShare + new_rows) * static_cast<double>(SamplerPlan(now).length.warmup);
  return std::max(tuning::kFewestRewarmingSteps, static_cast<std::size_t>(steps));
}

void carry_over(const State& earlier, const Predecessor& before, const Spec& spec, State& state) {
  const LambdaPath& path = earlier.parameters.lambda;
  if (static_cast<std::size_t>(earlier.graph.nodes()) != spec.units ||
      earlier.imputed.size() != before.missing.size() ||
      earlier.shocks.empty() != state.shocks.empty() || earlier.shocks.size() % spec.units != 0 ||
      path.levels.size() != path.changepoints.size() + 1 ||
      path.start(path.changepoints.size()) >= spec.steps)
    throw std::runtime_error("the saved position belongs to another model");

  for (std::size_t b = 0; b < kBlocks; ++b) {
    const BlockSpec& block = spec.blocks[b];
    std::vector<double> values = earlier.parameters.values[b];
    if (values.empty()) continue;
    values.resize(block.size);
    for (std::size_t k = 0; k < block.size; ++k) {
      // What is fixed, and the bounds of a prior, may follow from the data.
      const bool allowed =
          block.priors.empty() || std::isfinite(block.priors[k].log_density(values[k]));
      if (block.is_free(k) && allowed) state.parameters.values[b][k] = values[k];
    }
  }
  if (spec.changepoints_vary() || *spec.fixed_changepoints == path.changepoints)
    state.parameters.lambda = path;
  if (spec.infer_graph) state.graph = earlier.graph;
  for (std::size_t k = 0; k < spec.missing.size(); ++k) {
    const std::size_t cell = spec.missing[k].time * spec.units + spec.missing[k].unit;
    const auto found = std::ranges::lower_bound(before.missing, cell);
    if (found != before.missing.end() && *found == cell)
      state.imputed[k] = earlier.imputed[found - before.missing.begin()];
  }
  if (spec.shocks)
    state.shocks = mirrored_shocks(earlier.shocks, spec.units, spec.shocks->length());
}

}  // namespace epiweave::two_component
