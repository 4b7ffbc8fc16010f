#include "models/two_component/posterior/spread_draws.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "models/two_component/model/process.hpp"
#include "models/two_component/posterior/derived.hpp"

namespace epiweave::two_component {

SpreadDraws spread_draws(const Spec& spec, const DrawSource& draws, std::size_t most,
                         const std::optional<std::string>& time) {
  if (spec.history) {
    fail_input(
        "a fit with --history, as by --config forecast, has no next-generation matrix. Fit with "
        "--config endemic-epidemic or --config network");
  }
  const std::vector<std::string> times = fitted_times(spec);
  SpreadDraws spread{time.value_or(times.back()), {}, {}, {}};
  const std::size_t row = std::ranges::find(times, spread.time) - times.begin() + 1;
  if (row > spec.steps) {
    fail_input("'{}' is not a fitted time: those run from {} to {}", spread.time, times[0],
               times.back());
  }
  const Recorder recorder(spec);
  for (const State& state : Posterior{spec, recorder, draws}.states(most)) {
    Process process(spec, spec.terms, state);
    spread.next_generation.push_back(process.next_generation(process.rates().transmission(row)));
    const std::vector<double> counts = completed_counts(spec, state);
    const double* first = &counts[row * spec.units];
    spread.cases.emplace_back(first, first + spec.units);
    std::vector<double>& expected = spread.expected.emplace_back();
    for (const MeanParts& mean : process.means(counts, row)) expected.push_back(mean.total());
  }
  return spread;
}

}  // namespace epiweave::two_component
