#pragma once

#include <vector>

#include "mcmc/nuts.hpp"

namespace epiweave {

/// Moves `x` close to a local mode by BFGS, and returns its log density. This is for starting
/// points: with much data, it gets to the posterior in far fewer gradients than a sampler does.
double climb(std::vector<double>& x, const GradientDensity& density);

/// For each coordinate, the standard deviation that the curvature at `x` implies with the other
/// coordinates held still; at most 1.
std::vector<double> curvature_scales(std::vector<double> x, const GradientDensity& density);

}  // namespace epiweave
