#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "mcmc/arrow_metric.hpp"
#include "models/common/bounds.hpp"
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
/// The coordinate of an sd or a drift is linear near 0 and logarithmic above, which keeps its
/// curvature bounded at both ends. The other parameters are mapped onto the whole line.
class FieldTarget {
 public:
  explicit FieldTarget(const Spec& spec);

  /// The number of free parameters.
  std::size_t size() const { return free_.size(); }
  bool national(std::size_t k) const {
    return std::ranges::count(FieldParameters::kNationalOnes, free_[k]) > 0;
  }
  /// The least value of a coordinate.
  double lowest(std::size_t k) const;

  /// Takes the field from the workspace, and returns the coordinates of its parameters.
  std::vector<double> enter(const Workspace& work, double information);
  /// Gives the likelihood the shocks that `standardised` and the parameters at `y` make.
  void place(Workspace& work, std::span<const double> y);
  /// After `place` and Likelihood::gradient: sets `force` and `gradient`, and returns the log prior
  /// of both kinds of coordinates.
  double differentiate(const Workspace& work, std::span<const double> y,
                       std::span<double> gradient);
  /// Sets the state to what was last placed.
  void leave(Workspace& work) const;

  /// A metric for the parameters at `y`: their Fisher information given the standardised field.
  ArrowMatrix parameter_information(std::span<const double> y) const;

  Grid standardised, force;

 private:
  const ScalarPrior& prior(std::size_t k) const {
    return spec_.blocks[field_block(free_[k])].priors[0];
  }
  double coordinate(std::size_t k, double value) const;
  BoundedValue value(std::size_t k, double y) const;
  void set_spectrum(const FieldParameters& parameters);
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
