#pragma once

#include <array>

#include "models/two_component/sampler/continuous/smooth_target.hpp"
#include "models/two_component/sampler/shocks/latent_target.hpp"

namespace epiweave::two_component {

/// Running means of those coefficients that the counts may press against a bound.
struct UsualValues {
  static constexpr std::array kRamped{kSteadyShare, kEdgeWeight};
  std::array<double, kRamped.size()> values{};

  /// The first that is seen has all the weight.
  void learn(const Parameters& seen, double weight);
  void archive(Archive& archive) {
    for (double& value : values) archive(value);
  }
};

/// SmoothTarget and a LatentTarget as one density. Beside the latent grid, its coordinates are, in
/// order: the shared ones of SmoothTarget, those of the LatentTarget, and each unit's effects.
class JointTarget {
 public:
  /// `shocks` must outlive it.
  JointTarget(const Spec& spec, LatentTarget& shocks);

  std::size_t shared() const { return smooth.shared() + latent.size(); }
  /// The least value of a shared coordinate.
  double lowest(std::size_t k) const;

  void set_ramps(const UsualValues& usual);

  /// Takes all from the workspace, and returns the coordinates.
  std::vector<double> enter(Workspace& work);
  /// At `x` and the latent grid. It also sets the grid's force.
  double log_density(Workspace& work, std::span<const double> x, std::span<double> gradient);
  /// Sets the state to `x`, at which `log_density` was last called.
  void leave(Workspace& work, std::span<const double> x);

  /// The observed information at `x` given the latent grid, without the effects' priors.
  ArrowMatrix information(Workspace& work, std::vector<double> x);
  /// A mean of those, with the effects' priors, and with a positive diagonal.
  ArrowMatrix metric(ArrowMatrix information) const;

  SmoothTarget smooth;
  LatentTarget& latent;

 private:
  std::vector<double> smooth_part(std::span<const double> x) const;
  /// SmoothTarget's part of `log_density`, at the shocks that were last placed.
  double smooth_density(Workspace& work, std::span<const double> x, std::span<double> gradient);
};

}  // namespace epiweave::two_component
