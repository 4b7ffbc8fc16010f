#pragma once

// What a generated network's nodes carry (M1 Writeup, 3.2 and 3.3).

#include <vector>

#include "graph/layout.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

struct CovariateDesign {
  int count = 3;
  double spatial_decay = 1;    ///< Of the correlation, per unit of distance.
  double covariate_decay = 1;  ///< Of the correlation, per step between covariates.
};

/// Normal fields with mean 0 and variance 1, as [covariate][node]. Covariate s at one node and t at
/// another have the correlation exp(-spatial_decay * distance - covariate_decay * |s - t|).
std::vector<std::vector<double>> correlated_fields(const std::vector<PlanePoint>& points,
                                                   const CovariateDesign& design, Random& random);

/// Those fields about the trend 2 x^2 + y in standardised coordinates, then centred and scaled.
std::vector<std::vector<double>> node_covariates(const std::vector<PlanePoint>& points,
                                                 const CovariateDesign& design, Random& random);

/// Whole numbers from 1 that rise with the covariate.
std::vector<double> node_masses(const std::vector<double>& covariate);

/// The power of the hop count at which the gravity term, -alpha * distance / (mass * mass)^nu,
/// halves the odds of infection from one hop to two, between nodes of mean mass.
double halving_power(const std::vector<double>& masses, double alpha, double nu);

}  // namespace epiweave
