#pragma once

// Shalizi and Thomas's warning (Mohler, 2.5 and 3.2.1): friends are alike in a hidden trait that
// drives an outcome, and a regression on friends' past outcomes then finds contagion where there is
// none.

#include <array>
#include <string>
#include <vector>

#include "graph/graph.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

struct LatentTraits {
  std::vector<double> traits;                   ///< Uniform on [0, 1].
  std::array<std::vector<double>, 3> outcomes;  ///< By time. They follow the trait alone.
};
LatentTraits draw_latent_traits(int nodes, Random& random);

struct RegressionTerm {
  std::string name;
  double estimate = 0;
  double p_value = 1;  ///< Two-sided, from the usual t test.
};

/// Least squares of the last outcome on: an intercept, the person's own outcome at time 1, and the
/// summed outcomes of those whom they name and who name them, at time 1 and then at time 0. The
/// third term is the contagion coefficient. Empty if the terms cannot be told apart.
std::vector<RegressionTerm> lagged_regression(const LatentTraits& people,
                                              const std::vector<Edge>& named, bool with_trait);

struct FalseContagionSettings {
  int nodes = 400;
  int friends = 1;
  int replicates = 1000;
  bool with_trait = false;  ///< Let the regression see the trait, which removes the confounding.
};

struct TermOverRuns {
  std::string name;
  double mean = 0, sd = 0;
  double positive = 0;     ///< The share of runs.
  double significant = 0;  ///< The share that are positive with p below 0.05; by chance, 0.025.
};

struct FalseContagionStudy {
  int runs = 0;  ///< The replicates whose regression has a solution.
  std::vector<TermOverRuns> terms;
  /// The share of runs in which the named seem to have more influence than those who name.
  double asymmetric = 0;
};

FalseContagionStudy study_false_contagion(const FalseContagionSettings& settings, Random& random);

}  // namespace epiweave
