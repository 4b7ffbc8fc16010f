#pragma once

#include <functional>
#include <vector>

#include "field/dynamics.hpp"

namespace epiweave {

/// An iterated extended Kalman filter for the field's terms: a normal approximation to their
/// distribution given the observations so far. A step costs the cube of the number of places.
class FieldFilter {
 public:
  /// The derivative of a place's log-likelihood by the field there, and its Fisher information.
  struct Evidence {
    double score = 0, information = 0;
  };
  using Observe = std::function<Evidence(std::size_t place, double value)>;
  struct Normal {
    double mean = 0, variance = 0;
  };

  /// It starts at `mean`, as uncertain as it would be after `steps` times at which each place gave
  /// that much `information`.
  FieldFilter(const SpatialModes& modes, FieldDynamics dynamics, FieldTerms mean,
              double information, std::size_t steps);

  /// Goes on to the next time, and returns what it expects at each place before observing it.
  /// The field is taken to act as a factor exp(value).
  std::vector<Normal> step(const Observe& observe);
  /// Independent draws of the terms at the present time.
  std::vector<FieldTerms> draw(std::size_t count, Random& random) const;

 private:
  const SpatialModes& modes_;
  FieldDynamics dynamics_;
  FieldTerms mean_;
  std::vector<double> covariance_;
};

}  // namespace epiweave
