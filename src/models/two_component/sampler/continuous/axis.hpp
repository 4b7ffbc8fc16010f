#pragma once

#include <cstdint>

#include "models/common/bounds.hpp"

namespace epiweave::two_component {

/// The coordinate in which Hamiltonian Monte Carlo moves a parameter. One metric must serve all of
/// its posterior, so the counts should tell about as much of the coordinate everywhere.
class Axis {
 public:
  /// That of bounded_value. The prior must outlive the axis.
  explicit Axis(const ScalarPrior& prior) : prior_(&prior) {}
  /// For a value that may well be near 0: linear below `scale`, and logarithmic above. Paths bounce
  /// off its lowest value.
  static Axis hyperbolic(const ScalarPrior& prior, double scale);
  /// For a value between two bounds, or above a positive one, which the counts may press against
  /// one. Log odds would make its steps too short near the bound, and too long further out. This is
  /// linear, with the slope that log odds have at `usual`, and logarithmic only well nearer a bound
  /// than that. With other bounds it is the plain axis.
  static Axis ramp(const ScalarPrior& prior, double usual);
  /// For a persistence or a share, of which the counts tell ever more as it nears 1. It is a ramp
  /// in the logarithm of the gap to just above 1.
  static Axis near_one(const ScalarPrior& prior, double usual);

  const ScalarPrior& prior() const { return *prior_; }
  double of(double value) const;
  BoundedValue at(double coordinate) const;
  double lowest() const;

 private:
  enum class Kind : std::uint8_t { kPlain, kHyperbolic, kRamp };

  Axis(const ScalarPrior& prior, Kind kind, double scale)
      : prior_(&prior), kind_(kind), scale_(scale) {}

  /// The value that a ramp without `gap_` has at the same coordinate.
  double straightened(double value) const;
  BoundedValue straight_at(double coordinate) const;

  const ScalarPrior* prior_;
  Kind kind_ = Kind::kPlain;
  double scale_ = 1;  ///< The distance from a bound at which it turns logarithmic, or linear.
  double gap_ = 0;    ///< If above 0, a ramp is logarithmic about this far above its upper bound.
};

}  // namespace epiweave::two_component
