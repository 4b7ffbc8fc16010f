#include "models/sinr/state.hpp"

#include <algorithm>
#include <cmath>

#include "base/special.hpp"
#include "models/common/log_product.hpp"

namespace epiweave::sinr {

ParameterSet parameter_set(const Settings& settings) {
  const bool gamma = settings.delay == Settings::Delay::kGamma;
  return {{{.name = "beta", .prior = Prior::gamma(1, 1)},
           {.name = "notification_rate", .prior = Prior::gamma(1, 1)},
           {.name = "delay_shape",
            .prior = Prior::lognormal(1, 0.7),
            .value = gamma ? std::nullopt : std::optional(1.),
            .used = gamma}},
          settings};
}

double DelayTotals::log_density(double rate, double shape) const {
  return count * (shape * std::log(rate) - log_gamma(shape)) + (shape - 1) * log_sum - rate * sum;
}

DelayTotals Target::delays(const History& history) const {
  double sum = 0;
  LogProduct product;
  for (std::size_t which = 0; which < outbreak.cases(); ++which) {
    const double delay = outbreak.notified(which) - history.infected()[which];
    sum += delay;
    product.multiply(delay);
  }
  return {static_cast<double>(outbreak.cases()), sum, product.log()};
}

double Target::log_transmission(const History& history, double beta) const {
  if (!informed) return 0;
  return static_cast<double>(outbreak.cases() - 1) * std::log(beta) + history.log_pressure() -
         beta * history.exposure();
}

double Target::log_likelihood(const State& state) const {
  return log_transmission(state.history, state.values[kBeta]) +
         delays(state.history).log_density(state.values[kRate], state.values[kShape]);
}

State initial_state(const Target& target, Random& random) {
  const Outbreak& outbreak = target.outbreak;
  const std::size_t cases = outbreak.cases();
  const double first = outbreak.notified(0);
  const double span = outbreak.notified(cases * 3 / 4) - first;
  const double delay = (span > 0 ? span : 1) * std::exp(random.uniform(-2.5, -0.5));

  State state{{}, History(outbreak)};
  std::vector<double> infected(cases);
  for (std::size_t which = 0; which < cases; ++which) {
    infected[which] = outbreak.notified(which) - delay * random.uniform(0.5, 1.5);
  }
  state.history.assign(infected);
  const double beta = static_cast<double>(cases) / state.history.exposure();
  state.values = target.parameters.admissible({beta, 1 / delay, 1}, random);
  if (state.history.log_pressure() > kImpossible) return state;

  // Some case has no source. If all are infected before anyone is notified, generation by
  // generation, each has one. Then each in turn takes the time above, where that leaves it so.
  const std::vector<double> wanted = infected;
  const std::vector<int> generation = outbreak.generations();
  const double depth = std::ranges::max(generation) + 1;
  for (std::size_t which = 0; which < cases; ++which) {
    infected[which] = first - delay * (2 - (generation[which] + random.uniform()) / depth);
  }
  state.history.assign(infected);
  for (std::size_t which = 0; which < cases; ++which) {
    const History::Change change = state.history.consider(which, wanted[which]);
    if (change.possible) state.history.apply(change);
  }
  return state;
}

}  // namespace epiweave::sinr
