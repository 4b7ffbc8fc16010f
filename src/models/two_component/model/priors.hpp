#pragma once

#include "mcmc/random.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// The Gamma prior of each segment's lambda.
Conjugate level_prior(const Spec& spec, const Parameters& parameters);
double log_gamma_density(double x, Conjugate prior);

/// The log probability of one set of `count` change points, up to a constant.
double log_changepoint_prior(const Spec& spec, std::size_t count);
double log_path_prior(const Spec& spec, const LambdaPath& path, Conjugate levels);
double log_effect_prior(const std::vector<double>& effects, double sd);

/// Of everything but the graph, up to a constant.
double log_prior(const Spec& spec, const Parameters& parameters);

/// The sd of the time effects past the fitted rows. Reporting grows steadier or more erratic over
/// the years, so recent effects count for more in it than time_sd does.
double later_time_sd(const Parameters& parameters);

Parameters draw_parameters(const Spec& spec, Random& random);
/// From the prior if the graph is inferred, and otherwise the given one.
Graph draw_graph(const Spec& spec, const Parameters& parameters, Random& random);

}  // namespace epiweave::two_component
