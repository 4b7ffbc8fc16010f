#pragma once

#include <span>
#include <vector>

#include "mcmc/random.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// The prior of the graph. Edges are independent, with log odds that are linear in the pair
/// covariates. Without covariates their one probability is integrated out, unless it is fixed.
class EdgePrior {
 public:
  explicit EdgePrior(const Spec& spec);

  /// Whether the probability is integrated out, so that edges depend on each other.
  bool collapsed() const { return collapsed_; }
  /// Catches up with new coefficients.
  void update(const Parameters& parameters);

  /// The log prior odds of linking a and b, when `others` other pairs are linked.
  double log_odds(int a, int b, std::size_t others) const;
  /// The part of that which differs between pairs.
  double pair_term(int a, int b) const {
    return odds_.empty() ? 0 : odds_.get(0, pair_index(a, b));
  }
  /// The rest: a function of `others`, or a constant.
  double common_term(std::size_t others) const;
  /// That part, as one value under which the edges of `graph` are independent. A probability that
  /// is integrated out is drawn, given them.
  double draw_common_term(const Graph& graph, Random& random) const;

  /// Sums over the edges of 1 and of each covariate: all that the prior needs of a graph.
  std::vector<double> statistics(const Graph& graph) const;
  /// Needs `--edge-covariates`.
  double expected_edges() const { return expected_[0]; }
  double log_probability(const std::vector<double>& statistics) const;
  /// By the log odds of edge_density, then by each coefficient. Needs covariates.
  std::vector<double> slopes(const std::vector<double>& statistics) const;

 private:
  const Spec& spec_;
  std::size_t pairs_;
  bool collapsed_;
  std::vector<double> coefficients_;  ///< The intercept first.
  double log_normaliser_ = 0;
  std::vector<double> expected_;  ///< Of `statistics`.
  Grid design_, odds_;
};

}  // namespace epiweave::two_component
