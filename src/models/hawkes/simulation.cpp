#include "models/hawkes/simulation.hpp"

#include "base/error.hpp"
#include "models/hawkes/posterior.hpp"
#include "models/hawkes/simulator.hpp"

namespace epiweave::hawkes {

Simulation simulate(const Settings& settings, const SimulationSettings& how, Random& random) {
  const double start = how.first_time, end = how.last_time.value_or(start + 10);
  if (end <= start) reject_setting("last-time", "the window must end after it starts");
  const ParameterValues values = parameter_set(settings).draw(random);
  std::vector<double> times =
      simulate_window(rates_of(values, settings), start, end, kMostEvents, random);
  // Redrawing would take minutes to give up, each time on millions of events.
  if (times.size() == kMostEvents) {
    fail_input(
        "the simulation passed {} events; lower --last-time, the background or the reproduction",
        kMostEvents);
  }
  if (times.empty()) return {{}, {}, {}, false};
  Tree data = data_tree(std::move(times), start, end);
  NamedValues truth = Posterior(settings, data).scores(values);
  return {std::move(data), std::move(truth), {}, true};
}

}  // namespace epiweave::hawkes
