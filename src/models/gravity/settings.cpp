#include "models/gravity/settings.hpp"

#include "base/error.hpp"
#include "models/common/parameters.hpp"

namespace epiweave::gravity {

void check_covariate_names(const Settings& settings) {
  for (const std::string& name : settings.covariates) {
    if (name.empty() || name.find_first_of("/=") != std::string::npos) {
      reject_setting("covariates", fmt::format("'{}' cannot name a covariate", name));
    }
  }
}

Fields fields_of(Settings& settings) {
  using namespace field;
  Settings& s = settings;
  const Field::Aliases letters{{"beta0", "intercept"}, {"alpha", "distance_decay"},
                               {"nu", "mass_power"},   {"eta", "waning"},
                               {"rho", "protection"},  {"gamma", "containment"}};
  return parameter_fields(
      s, "intercept, distance_decay, mass_power, waning, protection, containment, effect_COVARIATE",
      letters,
      {
          {"units", "FILE", "A table with id, coordinates, masses and covariates"},
          {"graph", "FILE", "An edge list: distances are then numbers of edges"},
          {"form", "zero|linear|exp|exp_caves",
           "The function g by which a location's infectiousness wanes", choice(s.form)},
          {"covariates", "NAME[,NAME...]", "Columns that make a location easier to infect",
           repeatable_words(s.covariates)},
          {"mass", "NAME|none", "The column of masses. Default: mass, caves or population",
           &s.mass},
          {"distance-unit", "X", "Divides distances. Default: 100 km for lon and lat, or 1",
           positive(s.distance_unit)},
          {"distance-power", "X", "Raises distances to a power", positive(s.distance_power)},
      });
}

Fields fields_of(SimulationSettings& settings) {
  using namespace field;
  SimulationSettings& s = settings;
  return {
      {"locations", "N", "Locations to scatter, without --units or --graph",
       whole(s.locations, 3, 20000)},
      {"times", "N", "Periods, with the first", whole(s.times, 3, 5000)},
      {"initial", "N", "Locations infected in the first period", whole(s.initial, 1, 20000)},
      {"treated-share", "X", "The chance that a location is treated in a period",
       real(s.treated_share, 0, 1)},
  };
}

}  // namespace epiweave::gravity
