#pragma once

#include "models/two_component/sampler/continuous/smooth_target.hpp"
#include "models/two_component/sampler/shocks/field_target.hpp"

namespace epiweave::two_component {

/// A running mean of the parameters to which JointTarget fits its coordinates.
struct UsualShocks {
  FieldParameters field{};
  double steady_share = 0;

  /// Moves towards `seen` by `weight`.
  void learn(const Parameters& seen, double weight);
  void archive(Archive& archive) {
    for (double& value : field) archive(value);
    archive(steady_share);
  }
};

/// SmoothTarget and FieldTarget as one density. Beside the field's standardised values, its
/// coordinates are, in order: the shared ones of SmoothTarget, the field's parameters, and each
/// unit's effects.
class JointTarget {
 public:
  explicit JointTarget(const Spec& spec);

  std::size_t shared() const { return smooth.shared() + field.size(); }
  /// The least value of a shared coordinate.
  double lowest(std::size_t k) const;

  /// Fits the axes to a chain that is usually here.
  void set_axes(const UsualShocks& usual);

  /// Takes all from the workspace, and returns the coordinates. See FieldTarget for `information`.
  std::vector<double> enter(Workspace& work, double information);
  /// At `x` and the field's standardised values. It also sets the field's force.
  double log_density(Workspace& work, std::span<const double> x, std::span<double> gradient);
  /// Sets the state to `x`, at which `log_density` was last called.
  void leave(Workspace& work, std::span<const double> x);

  /// The observed information at `x` given the standardised field, without the effects' priors.
  ArrowMatrix information(Workspace& work, std::vector<double> x);

  SmoothTarget smooth;
  FieldTarget field;

 private:
  std::vector<double> smooth_part(std::span<const double> x) const;
};

}  // namespace epiweave::two_component
