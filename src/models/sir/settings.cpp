#include "models/sir/settings.hpp"

#include "models/common/parameters.hpp"

namespace epiweave::sir {

Fields fields_of(Settings& settings) {
  using namespace field;
  Settings& s = settings;
  const std::string names = std::string("beta, ") + (s.removed ? "gamma, " : "") +
                            (s.exposed ? "onset_rate, " : "") +
                            "initial_infected, population, reporting, overdispersion, "
                            "asymptomatic_share, asymptomatic_contact";
  Fields fields = parameter_fields(
      s, names, {{"mu", "onset_rate"}, {"i0", "initial_infected"}, {"n", "population"}},
      {
          {"population", "N",
           "People at risk. Default: inferred in a fit, and 100000 in a simulation",
           positive(s.population)},
          {"asymptomatic", "", "Add a class of cases that infect others and are not counted",
           &s.asymptomatic},
          {"family", "poisson|negbin", "The distribution of the counts", choice(s.family)},
          {"solver", "euler|accurate", "Euler steps, or an adaptive Runge-Kutta solver",
           choice(s.solver)},
          {"euler-step", "DAYS", "The longest Euler step", positive(s.euler_step)},
          {"row-days", "DAYS",
           "The length of a row. Default: as its label says, and 1 for numbered rows",
           positive(s.row_days)},
      });
  if (s.removed) {
    fields.push_back({"observe", "infections|onsets|removals",
                      "Whether the counts are of people who become infected, infectious or removed",
                      choice(s.observe)});
  }
  return fields;
}

Fields fields_of(SimulationSettings& settings) {
  return {{"times", "N", "Rows to simulate", field::whole(settings.times, 2, 100000)}};
}

}  // namespace epiweave::sir
