#include "models/gravity/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "models/gravity/posterior.hpp"
#include "models/gravity/simulator.hpp"

namespace epiweave::gravity {
namespace {

/// Fills in what no table of units gave: places, one to a unit of area, masses and covariates.
Landscape simulated_landscape(const Settings& settings, const SimulationSettings& how,
                              const Tree& design, Random& random) {
  using enum SimulationSettings::Given;
  if (how.given == kLandscape) return Landscape::from_tree(design);
  const auto count = how.locations;
  Landscape landscape = how.given == kGraph
                            ? Landscape::from_tree(design)
                            : Landscape{Places::scattered(count, std::sqrt(count), random)};
  if (settings.mass != "none") landscape.mass.resize(landscape.size());
  for (double& mass : landscape.mass) mass = 1 + random.poisson(1);
  check_covariate_names(settings);
  for (const std::string& name : settings.covariates) {
    if (name == "id" || name == "x" || name == "y" || name == "mass") {
      reject_setting("covariates", "without --units, covariates are drawn, and need new names");
    }
    landscape.covariates[name].resize(landscape.size());
    for (double& value : landscape.covariates[name]) value = random.normal();
  }
  return landscape;
}

}  // namespace

// The initial infections and the treatments are drawn apart from the parameters, so a fit that
// takes them as given is the exact posterior.
Simulation simulate(const Settings& settings, const SimulationSettings& how, const Tree& design,
                    Random& random) {
  Spread spread{simulated_landscape(settings, how, design, random)};
  const std::size_t size = spread.landscape.size();
  const std::int64_t periods = how.times;
  for (std::int64_t period = 0; period < periods; ++period)
    spread.times.push_back(std::to_string(period));
  spread.infected.assign(size, spread.periods());
  check_whole("initial", how.initial, 1, static_cast<double>(size) - 2);
  std::fill_n(spread.infected.begin(), how.initial, 0);
  random.shuffle(spread.infected);
  if (const double share = how.treated_share; share > 0) {
    spread.treated.resize(spread.periods() * size);
    for (double& treated : spread.treated) treated = random.bernoulli(share) ? 1 : 0;
  }

  const ParameterValues values = parameter_set(settings, spread).draw(random);
  spread.infected = simulate_spread(Kernel(spread, settings), values, spread.infected, random);
  std::set<std::size_t> active(spread.infected.begin(), spread.infected.end());
  active.erase(spread.periods());
  if (active.size() < 3) return {{}, {}, {}, false};
  return {spread.to_tree(), Posterior(settings, spread).scores(values), {}, true};
}

}  // namespace epiweave::gravity
