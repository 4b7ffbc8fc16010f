#pragma once

#include <functional>
#include <vector>

#include "field/dynamics.hpp"
#include "field/shock_factor.hpp"

namespace epiweave {

/// An iterated extended Kalman filter for the field's terms: a normal approximation to their
/// distribution given the observations so far. A step costs the cube of the number of places.
class FieldFilter {
 public:
  /// The derivative of a place's log-likelihood by the logarithm of its ShockFactor, and its Fisher
  /// information.
  struct Evidence {
    double score = 0, information = 0;
  };
  using Observe = std::function<Evidence(std::size_t place, double factor)>;
  struct Normal {
    double mean = 0, variance = 0;
  };
  struct Prediction {
    Normal national;
    std::vector<Normal> beyond;  ///< What each place has beyond the national shock.
  };

  /// It starts at `mean`, as uncertain as it would be after `steps` times at which each place gave
  /// that much `information`.
  FieldFilter(const SpatialModes& modes, FieldDynamics dynamics, FieldTerms mean,
              double information, std::size_t steps);

  /// Goes on to the next time, and returns what it expected there before observing it.
  Prediction step(const ShockResponse& response, const Observe& observe);
  /// Independent draws of the terms at the present time.
  std::vector<FieldTerms> draw(std::size_t count, Random& random) const;

 private:
  const SpatialModes& modes_;
  FieldDynamics dynamics_;
  FieldTerms mean_;
  std::vector<double> covariance_;
};

}  // namespace epiweave
