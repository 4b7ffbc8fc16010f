#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "models/two_component/sampler/continuous/axis.hpp"
#include "models/two_component/sampler/shocks/latent_target.hpp"
#include "models/two_component/sampler/shocks/spread_bend.hpp"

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
class FieldTarget : public LatentTarget {
 public:
  explicit FieldTarget(const Spec& spec);

  /// The number of coordinates: the free parameters and the centring.
  std::size_t size() const override { return free_.size() + 1; }
  bool national(std::size_t k) const {
    return k < free_.size() && std::ranges::count(FieldParameters::kNationalOnes, free_[k]) > 0;
  }
  bool persistence(std::size_t k) const {
    return k < free_.size() && (free_[k] == FieldParameters::kPersistence ||
                                free_[k] == FieldParameters::kDriftPersistence);
  }
  bool spread(std::size_t k) const {
    return k < free_.size() && FieldParameters::is_spread(free_[k]);
  }
  double lowest(std::size_t k) const override {
    return k < axes_.size() ? axes_[k].lowest() : -kNoLimit;
  }
  bool idle(std::size_t row) const override { return basis_.cosines.frequencies[row] == 0; }
  /// Fits the axes to a chain that is usually here.
  void set_axes(const FieldParameters& usual);
  /// Replaces `bends` likewise.
  void learn_bends(const FieldParameters& usual);

  /// It draws a new centring.
  std::vector<double> enter(Workspace& work) override;
  void place(Workspace& work, std::span<const double> y) override;
  double differentiate(const Workspace& work, std::span<const double> y,
                       std::span<double> gradient) override;
  void leave(Workspace& work) override;

  double information = 0;
  bool rounding = false;  ///< Whether to change basis roughly, where that is allowed.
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
  RoundedRows* room_if(Roughness needed) {
    return rounding && basis_.can_round() && roughness >= needed ? &rounded_ : nullptr;
  }
  void set_spectrum(const FieldParameters& parameters, double centring);
  SpectrumRow spectrum_row(std::size_t row) const;

  const Spec& spec_;
  const ShockBasis& basis_;
  std::vector<std::size_t> free_;  ///< Places in FieldParameters.
  std::vector<Axis> axes_;         ///< Of those.
  std::vector<double> entered_;    ///< What `enter` returned, until the next `place`.
  Spectrum spectrum_;
  Grid shapes_, scratch_;
  RoundedRows rounded_;
};

}  // namespace epiweave::two_component
