#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "models/two_component/sampler/continuous/axis.hpp"
#include "models/two_component/sampler/shocks/spread_bend.hpp"
#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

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
  double lowest(std::size_t k) const { return k < axes_.size() ? axes_[k].lowest() : -kNoLimit; }
  /// Fits the axes to a chain that is usually here.
  void set_axes(const FieldParameters& usual);
  /// Replaces `bends` likewise.
  void learn_bends(const FieldParameters& usual, double information);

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
  std::vector<SpreadBend> bends;

 private:
  /// The rows of `shapes_`, after those of the parts.
  enum Shape : std::uint8_t { kRangeSlope = kFieldParts, kInformation, kInformationSlope, kShapes };

  /// The coordinate of a free parameter.
  std::size_t place_of(std::size_t parameter) const {
    return std::ranges::find(free_, parameter) - free_.begin();
  }
  /// The free parameters at `y`.
  std::vector<BoundedValue> values(std::span<const double> y) const;
  void set_spectrum(const FieldParameters& parameters, double centring);
  SpectrumRow spectrum_row(std::size_t row) const;

  const Spec& spec_;
  const ShockBasis& basis_;
  std::vector<std::size_t> free_;  ///< Places in FieldParameters.
  std::vector<Axis> axes_;         ///< Of those.
  double information_ = 0;
  Spectrum spectrum_;
  Grid shapes_, scratch_;
};

}  // namespace epiweave::two_component
