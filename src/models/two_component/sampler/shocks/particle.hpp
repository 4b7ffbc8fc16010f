#pragma once

#include <vector>

#include "mcmc/arrow_metric.hpp"
#include "mcmc/random.hpp"

namespace epiweave::two_component {

/// Coordinates that take leapfrog steps under a metric of their own, beside others.
struct Particle {
  /// With a fresh momentum. Those that are shared in `information` get steps `factor` times as
  /// long.
  Particle(std::vector<double> start, const ArrowMatrix& information, double factor,
           Random& random);

  double kinetic_energy() const;
  void kick(double time);
  /// It bounces off the lowest values (Neal 2011, section 5.1). False if it does so without end.
  bool drift(double time);
  /// The position plus `offset` times the acceleration, mirrored at the lowest values.
  std::vector<double> displaced(double offset) const;

  std::vector<double> position, lowest;
  std::vector<double> momentum, force, pace;  ///< In whitened coordinates.
  ArrowMetric metric;
};

}  // namespace epiweave::two_component
