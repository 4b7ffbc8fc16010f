#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "models/common/bounds.hpp"
#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// The coordinate of a value that may well be near 0: linear below `scale`, and logarithmic above.
/// That keeps its curvature bounded at both ends. Paths bounce off its lowest value.
struct SinhCoordinate {
  double scale;

  double of(double value) const { return std::asinh(value / scale); }
  BoundedValue at(double y) const {
    return {scale * std::sinh(y), scale * std::cosh(y), std::tanh(y)};
  }
};

/// The shocks and their parameters, in coordinates that suit Hamiltonian Monte Carlo.
///
/// Each coefficient of the field is divided by the posterior sd that it would have if every count
/// told `information` about its shock. That is a partial non-centring, mode by mode
/// (Papaspiliopoulos, Roberts and Skoeld 2007): a mode that the data fix stays where it is when the
/// parameters move, and one that they say nothing of scales with its prior. All end with an sd near
/// 1, so the field needs no metric. Any value of `information` leaves the posterior exact.
///
/// The counts tell more as the steady share rises or overdispersion falls. So a last coordinate,
/// the centring, is the log of a factor on `information` in all modes but the national. It is
/// auxiliary, with a normal density of its own, and goes wherever it best lets the other parameters
/// move.
///
/// An sd or a drift has a SinhCoordinate. The other parameters are mapped onto the whole line.
class FieldTarget {
 public:
  explicit FieldTarget(const Spec& spec);

  /// The number of coordinates: the free parameters and the centring.
  std::size_t size() const { return free_.size() + 1; }
  bool national(std::size_t k) const {
    return k < free_.size() && std::ranges::count(FieldParameters::kNationalOnes, free_[k]) > 0;
  }
  bool spread(std::size_t k) const {
    return k < free_.size() && FieldParameters::is_spread(free_[k]);
  }
  /// The least value of a coordinate.
  double lowest(std::size_t k) const;

  /// Takes the field from the workspace, and returns the coordinates, with a new centring.
  std::vector<double> enter(Workspace& work, double information);
  /// Gives the likelihood the shocks that `standardised` and the parameters at `y` make.
  void place(Workspace& work, std::span<const double> y);
  /// After `place` and Likelihood::gradient: sets `force` and `gradient`, and returns the log prior
  /// of both kinds of coordinates.
  double differentiate(const Workspace& work, std::span<const double> y,
                       std::span<double> gradient);
  /// Sets the state to what was last placed.
  void leave(Workspace& work) const;

  Grid standardised, force;

 private:
  /// The rows of `shapes_`, after those of the parts.
  enum Shape : std::uint8_t { kRangeSlope = kFieldParts, kInformation, kInformationSlope, kShapes };

  const ScalarPrior& prior(std::size_t k) const {
    return spec_.blocks[field_block(free_[k])].priors[0];
  }
  double coordinate(std::size_t k, double value) const;
  BoundedValue value(std::size_t k, double y) const;
  void set_spectrum(const FieldParameters& parameters, double centring);
  SpectrumRow spectrum_row(std::size_t row) const;
  /// Calls `work` for each row but the constant's, which stays 0.
  void for_each_row(const std::function<void(std::size_t)>& work) const;

  const Spec& spec_;
  const ShockBasis& basis_;
  std::vector<std::size_t> free_;  ///< Places in FieldParameters.
  double information_ = 0;
  Spectrum spectrum_;
  Grid shapes_, scratch_;
};

}  // namespace epiweave::two_component
