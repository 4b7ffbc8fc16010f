#pragma once

#include <span>
#include <vector>

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// What a density may approximate. Any forces keep a path exact, as long as they depend on the
/// position alone, and the energies at its ends are right. A rough value says only whether the
/// density is finite.
enum class Roughness : std::uint8_t { kNothing, kForces, kForcesAndValue };

/// Shocks, as a grid of coordinates whose posterior is near standard normal, and a few coordinates
/// of their prior.
class LatentTarget {
 public:
  LatentTarget(Precision precision, std::size_t row_count, std::size_t columns)
      : rows(row_count), standardised(precision, rows, columns), force(precision, rows, columns) {}
  virtual ~LatentTarget() = default;

  /// The number of coordinates beside the grid, and the least value of each.
  virtual std::size_t size() const = 0;
  virtual double lowest(std::size_t k) const = 0;
  /// Whether a row of the grid is held at 0.
  virtual bool idle(std::size_t /*row*/) const { return false; }

  /// Takes the shocks from the workspace, and returns those coordinates.
  virtual std::vector<double> enter(Workspace& work) = 0;
  /// Gives the likelihood the shocks that `standardised` and the coordinates `y` make.
  virtual void place(Workspace& work, std::span<const double> y) = 0;
  /// After `place` and Likelihood::gradient: sets `force` and `gradient`, and returns the log prior
  /// of both kinds of coordinates.
  virtual double differentiate(const Workspace& work, std::span<const double> y,
                               std::span<double> gradient) = 0;
  /// Sets the state to what was last placed.
  virtual void leave(Workspace& work) = 0;

  bool needs_value() const { return roughness != Roughness::kForcesAndValue; }

  const std::size_t rows;
  Grid standardised, force;
  Roughness roughness = Roughness::kNothing;  ///< Allowed in `place` and `differentiate`.
};

}  // namespace epiweave::two_component
