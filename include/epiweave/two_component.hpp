#pragma once

#include <optional>

#include "epiweave/settings.hpp"

namespace epiweave {
inline namespace v1 {

/// The main model. Each field is the option of `epiweave fit` that has its name, with the same
/// default; docs/model.md explains them.
struct TwoComponentSettings : ParameterSettings {
  enum class Graph : std::uint8_t { kInfer, kNone, kGiven };
  enum class Sampler : std::uint8_t { kDefault, kPublished };
  enum class LagShape : std::uint8_t { kGeometric, kPower };
  enum class FutureLambda : std::uint8_t { kAverage, kLast };
  enum class Weights : std::uint8_t { kAdjacency, kPowerLaw, kLogistic, kGiven, kShares };
  /// Covariates, each as NAME or log(NAME).
  using Terms = std::vector<std::string>;

  CountFamily family = CountFamily::kPoisson;
  std::optional<double> period;  ///< Rows per season; by default that of the data.
  int holdout = 0;

  // The endemic part.
  int harmonics = 1;
  bool trend = false;
  bool unit_effects = false;
  Terms unit_covariates;
  bool shocks = false;

  // The epidemic part.
  int epidemic_harmonics = 0;
  bool epidemic_unit_effects = false;
  int lags = 1;
  LagShape lag_shape = LagShape::kGeometric;
  bool hierarchical_lambda = false;
  FutureLambda future_lambda = FutureLambda::kAverage;

  // Links between units.
  Graph graph = Graph::kInfer;  ///< kGiven takes the edges that come with the data.
  Terms edge_covariates;
  Weights weights = Weights::kAdjacency;
  int max_order = 5;
  Terms weight_covariates;
  bool import_unit_effects = false;
  Terms import_covariates;

  // The sampler.
  Sampler sampler = Sampler::kDefault;
  std::vector<std::string> disabled_moves;
  int temperatures = 1;
  std::optional<double> lowest_power;
  std::string kernels = "auto";
  bool two_stage = false;

  // New fields go last, so that initialisers by position keep their meaning.
  bool history = false;
  bool calendar_effects = false;
  bool weekday_effects = false;
  bool unit_overdispersion = false;
  Terms epidemic_covariates;
  std::string serial_interval;  ///< The weights of lags 1, 2 and so on, such as "0.2,0.5,0.3".
  bool size_scaling = false;
  /// `unit_overdispersion`, if the overdispersion is free and the mean count is at least 0.25.
  bool auto_unit_overdispersion = false;
  bool hierarchical_lambda_mean = false;  ///< As `hierarchical_lambda`, but for the mean alone.
  bool incidence_scaling = false;
  bool hierarchical_changepoints = false;  ///< Their number is geometric, in place of Poisson.

  /// Throws an Error for a value out of range. What depends on the data is checked by the fit.
  EPIWEAVE_API void validate() const;
};

}  // namespace v1
}  // namespace epiweave
