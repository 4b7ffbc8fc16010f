#pragma once

#include <span>
#include <vector>

#include "mcmc/arrow_metric.hpp"
#include "models/two_component/sampler/continuous/axis.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

/// The posterior of the continuous parameters that enter the likelihood, given the rest, as a
/// density on unbounded coordinates. These are, in order: the free coefficients; the log of a
/// common factor on all levels of lambda, which starts at 0; and each unit's effects or, with
/// `--history`, each time's.
class SmoothTarget {
 public:
  /// Under the published sampler, it leaves out what the thesis has moves for.
  explicit SmoothTarget(const Spec& spec);

  std::size_t shared() const { return coordinates_.size() + (scales_lambda_ ? 1 : 0); }
  std::size_t size() const { return shared() + effects_.size() * groups_; }
  ArrowMatrix empty_matrix() const { return {shared(), groups_, effects_.size()}; }
  /// The coordinate of a block of one, or `size()` if it has none.
  std::size_t place(Block block) const;
  /// The rows in `matrix` of the units' effects on the overdispersion.
  std::vector<std::size_t> dispersion_rows(const ArrowMatrix& matrix) const;
  /// Adds so much information to what the workspace is `holding` that it stays where it is.
  void add_holds(const Workspace& work, ArrowMatrix& matrix) const;

  /// Of a coefficient's coordinate. It may be replaced before `enter`.
  Axis& axis(std::size_t k) { return coordinates_[k].axis; }
  double lowest(std::size_t k) const {
    return k < coordinates_.size() ? coordinates_[k].axis.lowest() : -kNoLimit;
  }

  /// Takes the rest from the workspace's state, and returns where that is.
  /// With `hold_lags`, the coordinate of lag_decay has no effect until the next call.
  std::vector<double> enter(const Workspace& work, bool hold_lags = false);
  /// Sets the state to `x`.
  void leave(Workspace& work, std::span<const double> x);
  double log_density(Workspace& work, std::span<const double> x, std::span<double> gradient);
  /// The same, by Likelihood::forces.
  double forces(Workspace& work, std::span<const double> x, std::span<double> gradient);

  /// The expected information at `x`, with the curvature of all priors but the effects'.
  ArrowMatrix information(Workspace& work, const std::vector<double>& x);
  /// Adds that curvature, times `factor`, to the blocks of `matrix`.
  void add_effect_precisions(ArrowMatrix& matrix, double factor = 1) const;

 private:
  struct Coordinate {
    Block block;
    std::size_t element;
    Axis axis;
  };

  bool held(Block block) const { return holding_lags_ && block == kLagDecay; }
  void place_at(std::span<const double> x);
  ArrowMatrix regression_information(Workspace& work, const std::vector<double>& x);
  void set_dispersion_information(Workspace& work, const std::vector<double>& x,
                                  ArrowMatrix& matrix);
  double evaluate(Workspace& work, std::span<const double> x, std::span<double> gradient,
                  const Grid* counts);
  /// Of `slopes_`, for the likelihood to add to.
  void clear_slopes();
  /// Completes the gradient from `slopes_`, and returns the log prior. The effects' is left out
  /// unless `whole`.
  double add_priors(std::span<const double> x, double lambda_slope, bool whole,
                    std::span<double> gradient) const;

  const Spec& spec_;
  std::vector<Coordinate> coordinates_;
  bool scales_lambda_, holding_lags_ = false;
  std::vector<EffectBlocks> effects_;
  std::size_t groups_ = 0;  ///< The units or times that have them.
  Parameters at_;
  std::vector<double> levels_;
  Values slopes_;
};

}  // namespace epiweave::two_component
