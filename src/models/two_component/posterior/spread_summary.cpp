// The next-generation matrix at time t is lambda[t] * season[t] times one matrix per draw, so the
// network reproduction number needs one eigenvalue per draw. With shocks, edges keep their weight.

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <unordered_map>

#include "models/two_component/model/process.hpp"
#include "models/two_component/posterior/derived.hpp"

namespace epiweave::two_component {
namespace {

void note_growth(const Spec& spec, const std::vector<Band>& reproduction,
                 PosteriorSummary& summary) {
  const std::vector<std::string> times = fitted_times(spec);
  std::vector<std::string> spells;
  double average = 0;
  for (const Band& band : reproduction) average += band.mean / static_cast<double>(spec.steps);
  for (std::size_t t = 0; t < spec.steps; ++t) {
    if (!(reproduction[t].low > 1)) continue;
    const std::size_t first = t;
    while (t + 1 < spec.steps && reproduction[t + 1].low > 1) ++t;
    spells.push_back(first == t ? times[t] : times[first] + " to " + times[t]);
  }
  summary.note(fmt::format("The reproduction number averages {:.2f}. {}", average,
                           spells.empty()
                               ? "Its 95% interval is never wholly above 1."
                               : "Its 95% interval is wholly above 1 at " + listed(spells) + "."));
}

std::vector<double> transmission_by_time(const Spec& spec, const Process& process) {
  std::vector<double> by_time(spec.steps);
  for (std::size_t t = 1; t <= spec.steps; ++t) by_time[t - 1] = process.rates().transmission(t);
  return by_time;
}

std::vector<double> reproduction_by_time(const Spec& spec, const Process& process) {
  std::vector<double> by_time = transmission_by_time(spec, process);
  const auto eigenvalue = [&](double at) {
    return dominant_eigenvalue(process.next_generation(at));
  };
  if (!spec.shocks) {
    const double slope = eigenvalue(1);
    for (double& value : by_time) value *= slope;
    return by_time;
  }
  // It is linear in epidemic_time unless the units' own rates differ, and then smooth and convex.
  const auto [low, high] = std::ranges::minmax(by_time);
  const std::size_t pieces = spec.has(kEpidemicEffect) && high > low ? 12 : 1;
  const double width = high > low ? (high - low) / static_cast<double>(pieces) : 1;
  std::vector<double> knots;
  for (std::size_t k = 0; k <= pieces; ++k)
    knots.push_back(eigenvalue(low + width * static_cast<double>(k)));
  for (double& value : by_time) {
    const double place = (value - low) / width;
    const std::size_t k = std::min(static_cast<std::size_t>(place), pieces - 1);
    value = std::lerp(knots[k], knots[k + 1], place - static_cast<double>(k));
  }
  return by_time;
}

}  // namespace

void summarise_spread(const Spec& spec, const std::vector<State>& states,
                      PosteriorSummary& summary) {
  std::vector<std::vector<double>> reproduction;
  std::unordered_map<std::size_t, double> sums;
  for (const State& state : states) {
    const Process process(spec, spec.terms, state);
    const std::vector<double> by_time = transmission_by_time(spec, process);
    const double average =
        std::accumulate(by_time.begin(), by_time.end(), 0.0) / static_cast<double>(spec.steps);
    for (const MatrixEntry& entry : process.next_generation(average).entries)
      sums[entry.source * spec.units + entry.target] +=
          entry.value / static_cast<double>(states.size());
    reproduction.push_back(reproduction_by_time(spec, process));
  }
  const std::vector<Band> bands = bands_of(reproduction);
  put_bands(summary["infectivity"], "reproduction", bands);
  note_growth(spec, bands, summary);

  std::vector<double> sources, targets, cases;
  for (const auto& [place, value] : std::map<std::size_t, double>(sums.begin(), sums.end())) {
    const std::size_t source = place / spec.units;
    sources.push_back(static_cast<double>(source));
    targets.push_back(static_cast<double>(place % spec.units));
    cases.push_back(value);
  }
  Group& group = summary["next_generation"];
  group["unit"] = Array::labels("unit", spec.data.units);
  group["source"] = Array::integers("entry", sources);
  group["target"] = Array::integers("entry", targets);
  group["cases"] = Array::reals("entry", cases);
}

}  // namespace epiweave::two_component
