#include "models/gravity/simulator.hpp"

#include <algorithm>
#include <cmath>

#include "models/gravity/ageing.hpp"

namespace epiweave::gravity {

std::vector<std::size_t> simulate_spread(const Kernel& kernel, const ParameterValues& values,
                                         const std::vector<std::size_t>& given, Random& random) {
  const std::size_t never = kernel.periods();
  const std::vector<double> lightness = kernel.lightness(values);
  std::vector<std::size_t> infected(given.size(), never);
  std::vector<std::size_t> sources;
  std::vector<Ageing> ageing(kernel.form() == Form::kExpCaves ? given.size() : 1);
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (k < ageing.size()) ageing[k].set(kernel, k, values[kWaning], never);
    if (given[k] != 0) continue;
    infected[k] = 0;
    sources.push_back(k);
  }

  // By target and then in the order of `sources`: the odds before waning and treatment.
  std::vector<std::vector<double>> odds(given.size());
  for (std::size_t period = 1; period < never; ++period) {
    std::vector<double> contained(sources.size());
    for (std::size_t k = 0; k < sources.size(); ++k) {
      contained[k] = std::exp(-values[kContainment] * kernel.treated(sources[k], period - 1));
    }
    for (std::size_t target = 0; target < given.size(); ++target) {
      if (infected[target] != never) continue;
      const double baseline = kernel.baseline(values, target);
      for (std::size_t k = odds[target].size(); k < contained.size(); ++k) {
        const double reach =
            kernel.distance(target, sources[k]) * lightness[sources[k]] * lightness[target];
        const double log_odds = baseline - values[kDistanceDecay] * reach;
        odds[target].push_back(std::isfinite(reach) ? std::exp(std::min(log_odds, 300.)) : 0);
      }
      const Ageing& ages = ageing[ageing.size() == 1 ? 0 : target];
      const double guarded = std::exp(-values[kProtection] * kernel.treated(target, period - 1));
      double inverse_escape = 1;
      for (std::size_t k = 0; k < contained.size(); ++k) {
        inverse_escape *= 1 + odds[target][k] * ages.weight(period - infected[sources[k]]) *
                                  guarded * contained[k];
      }
      if (random.bernoulli(1 / inverse_escape)) continue;
      infected[target] = period;
      sources.push_back(target);
    }
  }
  return infected;
}

}  // namespace epiweave::gravity
