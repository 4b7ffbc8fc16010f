#include "models/two_component/model/settings.hpp"

namespace epiweave {

Fields v1::fields_of(TwoComponentSettings& settings) {
  using namespace field;
  TwoComponentSettings& s = settings;
  return {
      {"units", "FILE", "Units: id, and any of name, population, lon, lat and covariates"},
      {"graph", "infer|none|FILE", "Infer the graph, have none, or take an edge list",
       choice(s.graph)},
      {"family", "poisson|negbin", "The distribution of a count", choice(s.family)},
      {"unit-overdispersion", "", "An overdispersion for each unit, with a learned spread",
       &s.unit_overdispersion},
      {"auto-unit-overdispersion", "",
       "The same, but only if the overdispersion is free and the mean count is at least 0.25",
       &s.auto_unit_overdispersion},
      {"history", "",
       "For forecasts: in place of the epidemic part, regress the mean and the overdispersion on "
       "past local, regional and national levels",
       &s.history},
      {"period", "X", "Rows per season (default: a calendar year, or 52 for numbered rows)",
       positive(s.period)},
      {"fix", "NAME=V[,V...]",
       "Hold a parameter: gamma, lambda, changepoints (or none), migration, overdispersion and so "
       "on",
       by_parameter(s.fixed)},
      {"prior", "NAME=A[,B]",
       "Set a prior: gamma=mean,sd  lambda=shape,rate  changepoints=mean  migration=a,b  "
       "edge_density=a,b and so on",
       by_parameter(s.priors)},
      {"prior-only", "", "Switch the likelihood off", &s.prior_only},
      {"holdout", "N", "Fit without the last N rows, and score forecasts of them",
       whole(s.holdout, 0, 1000000)},
      {"sampler", "default|published", "The moves: ours, or the thesis's", choice(s.sampler)},
      {"disable-move", "NAME,...",
       "Switch a move off, by its name in sampler_plan of summary --json",
       repeatable_words(s.disabled_moves)},
      {"temperatures", "K", "Replica exchange among K powers of the likelihood, for separate modes",
       whole(s.temperatures, 1, 200)},
      {"lowest-power", "X",
       "The lowest of those powers (default: one at which degrees move freely)",
       real(s.lowest_power, 1e-9, 1)},
      {"kernels", "auto|plain|TARGET",
       "The inner loops: the best vector code, scalar code, or a named target such as AVX2",
       &s.kernels},
      {"harmonics", "N", "Seasonal harmonics of the endemic part", whole(s.harmonics, 0, 182)},
      {"trend", "", "A log-linear trend in the endemic part", &s.trend},
      {"unit-effects", "", "An endemic level for each unit, with a learned spread",
       &s.unit_effects},
      {"unit-covariates", "TERM,...",
       "Columns of --units in the endemic part, as NAME or log(NAME)", words(s.unit_covariates)},
      {"time-covariates", "FILE", "A table by time, whose columns enter the endemic part"},
      {"covariates", "FILE", "A table by time and unit, whose columns enter the endemic part"},
      {"offsets", "FILE",
       "A table by time and unit, which scales the endemic part in place of the population"},
      {"weekday-effects", "", "A factor on the whole mean for each day of the week",
       &s.weekday_effects},
      {"calendar-effects", "",
       "Factors on the whole mean for the week or month of the year, the turn of the year, the "
       "weeks from Easter and, in daily counts, the weekday",
       &s.calendar_effects},
      {"holidays", "FILE", "A list of dates, with factors on the whole mean at and after them"},
      {"shocks", "",
       "A latent factor on the endemic part, for what units share: national, regional and local",
       &s.shocks},
      {"size-scaling", "",
       "Scale a unit's regional and local shocks by a learned power of its population",
       &s.size_scaling},
      {"incidence-scaling", "",
       "Scale a row's regional and local shocks by a learned power of the last month's mean count",
       &s.incidence_scaling},
      {"epidemic-harmonics", "N", "Seasonal harmonics of the epidemic part",
       whole(s.epidemic_harmonics, 0, 182)},
      {"epidemic-unit-effects", "", "A factor on the epidemic part of each unit",
       &s.epidemic_unit_effects},
      {"epidemic-covariates", "TERM,...",
       "Columns of --covariates or --time-covariates that also scale the epidemic part, as NAME or "
       "log(NAME)",
       words(s.epidemic_covariates)},
      {"import-unit-effects", "", "A further factor on what each unit imports",
       &s.import_unit_effects},
      {"import-covariates", "TERM,...", "Columns of --units that scale what a unit imports",
       words(s.import_covariates)},
      {"lags", "N", "How many past rows feed the epidemic part", whole(s.lags, 1, 366)},
      {"lag-shape", "geometric|power", "How the weights of lags fall", choice(s.lag_shape)},
      {"serial-interval", "W1,W2,...", "Given weights of lags 1, 2 and so on, in place of --lags",
       &s.serial_interval},
      {"hierarchical-lambda", "", "Learn the mean and shape of lambda's prior",
       &s.hierarchical_lambda},
      {"hierarchical-lambda-mean", "", "Learn only the mean of lambda's prior",
       &s.hierarchical_lambda_mean},
      {"hierarchical-changepoints", "", "Learn how often lambda changes",
       &s.hierarchical_changepoints},
      {"future-lambda", "average|last",
       "lambda past the data: its average over time, or its last level", choice(s.future_lambda)},
      {"edge-covariates", "TERM,...",
       "What makes an edge likely: distance, population, gravity, border, or columns of "
       "--pair-covariates",
       words(s.edge_covariates)},
      {"weights", "adjacency|power-law|logistic|given|shares",
       "How units are linked: by edges, by a power of hops in --graph FILE, all pairs by "
       "--weight-covariates, or by the directed weights in --graph FILE, as given or as shares of "
       "their source's total",
       choice(s.weights)},
      {"max-order", "N", "The most hops that power-law weights reach", whole(s.max_order, 2, 100)},
      {"weight-covariates", "TERM,...",
       "Terms of logistic weights: those of --edge-covariates, source:TERM and target:TERM",
       words(s.weight_covariates)},
      {"borders", "FILE",
       "An edge list: the term border, and distances where units have no coordinates"},
      {"pair-covariates", "FILE", "A table from,to,... of covariates by pair"},
      {"two-stage", "", "Take change points and seasonality from the summed series first",
       &s.two_stage},
  };
}

void TwoComponentSettings::validate() const {
  TwoComponentSettings copy = *this;
  check_fields(fields_of(copy));
}

Fields two_component::fields_of(SimulationSettings& settings) {
  using namespace field;
  SimulationSettings& s = settings;
  return {
      {"n-units", "N", "Units to simulate, without --units", whole(s.n_units, 1, 20000)},
      {"steps", "T", "Rows to simulate after row 0", whole(s.steps, 1, 1000000)},
      {"truth", "NAME=V[,V...]", "As --fix, but for the simulation alone", by_parameter(s.truth)},
      {"true-graph", "FILE",
       "The graph to simulate on (default: that of --graph FILE, or one from the prior)"},
      {"n-edges", "N", "Simulate on this many random edges", whole(s.n_edges, 0, 200000000)},
      {"initial-count", "X", "Row 0, for a unit of average population",
       real(s.initial_count, 0, 1e9)},
      {"missing-share", "P", "Hide each count with this probability",
       real(s.missing_share, 0, 0.9)},
      {"max-count", "X", "Draw again if a count is above this", real(s.max_count, 1, 1e15)},
  };
}

}  // namespace epiweave
