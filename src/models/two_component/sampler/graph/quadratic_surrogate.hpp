#pragma once

// A quadratic surrogate for the log-likelihood of a small graph, and moves on it that take a few
// operations each. GraphRegression makes them.

#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

/// A graph of at most 64 units, as one bit for each neighbour, and the strength of its edges.
struct BitGraph {
  std::vector<std::uint64_t> links;
  double strength = 0;

  static BitGraph of(const Graph& graph, double strength);
  Graph graph() const;
  void archive(Archive& archive) { archive(links, strength); }
};

/// The prior of a BitGraph, with the edge prior's coefficients held where they were.
struct BitGraphPrior {
  std::vector<double> by_pair, by_count;  ///< Log odds of an edge: the sum of these two.

  static BitGraphPrior of(const Workspace& work);
  double log_probability(const Graph& graph) const;
  void archive(Archive& archive) { archive(by_pair, by_count); }
};

/// A log-likelihood of the form strength * slope - strength^2 * curvature / 2.
class QuadraticSurrogate {
 public:
  static constexpr int kNuisances = 8;
  using Nuisances = Eigen::Matrix<double, kNuisances, 1>;

  /// Each unit's weighted products of: every unit's past, the nuisances, and its own residuals.
  explicit QuadraticSurrogate(const std::vector<Eigen::MatrixXd>& products);

  double log_likelihood(const BitGraph& sample) const;
  /// Offers to flip every pair, and then to change the strength if that has a prior. Flips
  /// `along_ridge` then also rescale it by the change in its best value, which is their Jacobian.
  void sweep(BitGraph& sample, const BitGraphPrior& prior, const ScalarPrior* strength_prior,
             bool along_ridge, Random& random) const;

 private:
  struct Pair {
    Nuisances overlap;
    double slope, curvature;
  };
  struct Sums {
    Nuisances overlap = Nuisances::Zero();
    double slope = 0, curvature = 0;
    std::size_t edges = 0;
  };
  Sums sums(const BitGraph& sample) const;

  int units_;
  std::vector<Pair> pairs_;
  Eigen::MatrixXd gram_;  ///< Column a * units + b: the products of b with all others, in a's mean.
};

}  // namespace epiweave::two_component
