#include "models/hawkes/settings.hpp"

#include "models/common/parameters.hpp"

namespace epiweave::hawkes {

Fields fields_of(Settings& settings) {
  return parameter_fields(
      settings, "background, reproduction, decay, shape",
      {{"mu", "background"}, {"r0", "reproduction"}, {"gamma", "decay"}},
      {{"kernel", "exponential|gamma|weibull|lognormal", "The delay to a triggered event",
        field::choice(settings.kernel)},
       {"population", "N", "People at risk, whom events use up. Default: no limit",
        field::whole(settings.population, 1, 1e15)}});
}

}  // namespace epiweave::hawkes
