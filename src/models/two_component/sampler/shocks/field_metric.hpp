#pragma once

#include <vector>

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// The mass matrix M of FieldTarget's standardised field.
///
/// That field is near standard normal, except where the counts of an outbreak tell a hundred times
/// as much as others. A few such cells would set the length of every step, so they get more mass:
/// M = I + B' D B, where B takes the field to those cells, and D is diagonal. By Woodbury's
/// identity its inverse is I - B' inverse(inverse(D) + B B') B. Warm-up fixes B and D, so whatever
/// they are the posterior is exact.
class FieldMetric {
 public:
  explicit FieldMetric(const Spec& spec) : spec_(spec), basis_(*spec.shocks) {}

  /// Chooses the cells anew. It chooses none, until without them the field has a squared frequency
  /// above `least`. See FieldTarget for `information`.
  void learn(const Workspace& work, double information, double least);
  std::size_t cells() const { return choice_.masses.size(); }

  /// Takes a standard normal `velocity` to one with covariance inverse(M).
  void weigh_velocity(Random& random, Grid& velocity);
  /// The kinetic energy beyond what the identity gives.
  double added_energy(const Grid& velocity);
  /// Multiplies by inverse(M).
  void accelerate(Grid& force);

  void archive(Archive& archive);
  /// Forgets a choice that was made for more rows than there are.
  void fit_rows();

 private:
  /// All else follows from this.
  struct Choice {
    std::vector<double> parameters;  ///< As FieldParameters.
    double information = 0;
    std::vector<std::size_t> places;  ///< (time - 1) * units + unit, in increasing order.
    std::vector<double> masses;
  };

  /// Sets `scales_`, and returns the variance that a standard normal field gives a cell.
  double set_scales();
  void set_cells();
  FieldCells chosen() const;
  /// The largest squared frequency that the chosen cells cause, under the identity.
  double stiffness();
  void factorise();
  /// B times `field`, which it also leaves in the first row of `parts_`.
  std::vector<double> at_cells(const Grid& field);
  /// Adds B' times `weights`.
  void add_from_cells(const std::vector<double>& weights, Grid& field);

  const Spec& spec_;
  const ShockBasis& basis_;
  Choice choice_;
  std::vector<std::uint32_t> times_, units_;  ///< Of the cells.
  Grid scales_, modes_;
  Grid parts_;    ///< What each panel of modes gives the cells.
  Grid inverse_;  ///< Of inverse(D) + B B'. Empty until it is needed.
};

}  // namespace epiweave::two_component
