#include "models/outbreak/branching.hpp"

namespace epiweave {

OutbreakRun BranchingProcess::simulate(Random& random) const {
  OutbreakRun run{.size = initial, .peak = initial};
  double cases = initial;
  while (cases > 0 && run.size < max_size && !(generations && run.duration >= *generations)) {
    // The offspring of a whole generation are again Poisson or negative binomial.
    cases = random.negative_binomial(cases * r0, overdispersion / cases);
    run.size += cases;
    ++run.duration;
    if (cases > run.peak) {
      run.peak = cases;
      run.peak_time = run.duration;
    }
  }
  run.extinct = run.finished = cases == 0;
  return run;
}

OutbreakTheory BranchingProcess::theory() const {
  const auto generating = [&](double s) {
    return std::exp(overdispersion > 0 ? -std::log1p(overdispersion * r0 * (1 - s)) / overdispersion
                                       : -r0 * (1 - s));
  };
  OutbreakTheory theory{.r0 = r0};
  if (generations) {
    double ended = 0, size = 1;
    for (int generation = 0; generation < *generations; ++generation) {
      ended = generating(ended);
      size = 1 + r0 * size;
    }
    theory.extinction = std::pow(ended, initial);
    if (initial * size < max_size) theory.size = initial * size;
    return theory;
  }
  const double ends = r0 > 1 ? extinction_root(generating) : 1;
  theory.extinction = std::pow(ends, initial);
  // Given that it dies out, the process is a subcritical one, whose mean is the slope at the root.
  const double slope = r0 * ends / (1 + overdispersion * r0 * (1 - ends));
  if (slope < 1) theory.size_if_extinct = initial / (1 - slope);
  if (r0 < 1) theory.size = theory.size_if_extinct;
  return theory;
}

}  // namespace epiweave
