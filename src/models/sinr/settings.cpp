#include "models/sinr/settings.hpp"

#include "models/common/parameters.hpp"

namespace epiweave::sinr {

Fields fields_of(Settings& settings) {
  using namespace field;
  Settings& s = settings;
  return parameter_fields(
      s, "beta, notification_rate, delay_shape",
      {{"r", "notification_rate"}, {"shape", "delay_shape"}},
      {
          {"threshold", "DISTANCE", "Houses nearer than this infect at the full rate",
           real(s.threshold, 0)},
          {"factor", "X", "The share of that rate for all others", real(s.factor, 0, 1)},
          {"delay", "exponential|gamma", "The time from infection to notification",
           choice(s.delay)},
          {"noncentred", "SHARE",
           "The share of cases whose infections move with the notification rate",
           real(s.noncentred, 0, 1)},
      });
}

Fields fields_of(SimulationSettings& settings) {
  using namespace field;
  return {
      {"houses", "N", "Houses to scatter on the unit square",
       whole(settings.houses, SimulationSettings::kFewestCases, 100000)},
      {"units", "FILE", "In their place, a table with id and coordinates"},
      {"removal-rate", "X", "The rate from notification to removal",
       positive(settings.removal_rate)},
  };
}

}  // namespace epiweave::sinr
