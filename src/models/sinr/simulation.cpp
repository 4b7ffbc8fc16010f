#include "models/sinr/simulation.hpp"

#include "models/sinr/posterior.hpp"
#include "models/sinr/simulator.hpp"

namespace epiweave::sinr {

// The index case is infected at time 0, which a fit is not told. A shift of all times shifts the
// posterior with them, since the prior of the first infection is flat, so ranks are still
// uniform.
Simulation simulate(const Settings& settings, const SimulationSettings& how, const Tree& design,
                    Random& random) {
  const Places places =
      design.groups.empty() ? Places::scattered(how.houses, 1, random) : Places::from_tree(design);
  const ParameterValues values = parameter_set(settings).draw(random);

  const std::size_t index = random.below(places.size());
  const Course course = simulate_course(
      places, Kernel::of(settings), values, index, 0,
      [&] { return random.exponential(how.removal_rate); }, random);
  const Houses houses{places, course.notified, course.removed};
  const Posterior posterior(settings, houses);
  const Outbreak& outbreak = posterior.target().outbreak;
  if (outbreak.cases() < SimulationSettings::kFewestCases) return {{}, {}, {}, false};

  std::vector<double> infected(outbreak.cases());
  for (std::size_t k = 0; k < infected.size(); ++k)
    infected[k] = course.infected[outbreak.house(k)];
  State state{values, History(outbreak)};
  state.history.assign(infected);
  Tree data = houses.to_tree();
  data["truth"]["infected"] = Array::reals("unit", course.infected);
  return {std::move(data), posterior.scores(state), {}, true};
}

}  // namespace epiweave::sinr
