#pragma once

#include "base/fields.hpp"

namespace epiweave::gravity {

enum class Form : std::uint8_t { kZero, kLinear, kExp, kExpCaves };

struct Settings : ParameterSettings {
  Form form = Form::kZero;
  std::vector<std::string> covariates;
  std::string mass;  ///< A column, `none`, or empty for the usual one.
  std::optional<double> distance_unit;
  double distance_power = 1;
};

struct SimulationSettings {
  /// What the design holds already.
  enum class Given : std::uint8_t { kNothing, kGraph, kLandscape };

  Given given = Given::kNothing;
  int locations = 16;
  int times = 6;
  int initial = 1;
  double treated_share = 0;
};

/// Throws a SettingError if one cannot be part of a parameter's name.
void check_covariate_names(const Settings& settings);

Fields fields_of(Settings& settings);
Fields fields_of(SimulationSettings& settings);

}  // namespace epiweave::gravity
