#include "models/sir/simulation.hpp"

#include "models/sir/posterior.hpp"

namespace epiweave::sir {

Simulation simulate(const Settings& settings, const SimulationSettings& how, Random& random) {
  constexpr double kSimulatedPopulation = 100000;
  const auto rows = static_cast<std::size_t>(how.times);
  Series series;
  series.population = kSimulatedPopulation;
  series.row_days = settings.row_days.value_or(1);
  const ParameterValues values = parameter_set(settings, series.population).draw(random);
  series.counts = simulate_counts(values, scheme_of(settings, series.row_days), rows, random);
  // The likelihood of such values is zero, so redrawing them cuts the same prior as a fit does.
  if (series.counts.empty()) return {{}, {}, {}, false};
  for (std::size_t row = 0; row < rows; ++row) series.times.push_back(std::to_string(row));
  return {series.to_tree(), Posterior(settings, series).scores(values), {}, true};
}

}  // namespace epiweave::sir
