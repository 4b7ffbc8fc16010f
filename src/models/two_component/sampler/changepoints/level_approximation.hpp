#pragma once

#include <vector>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

/// An approximate posterior for the lambda of any run of times, in constant time.
///
/// A count's log-likelihood is nearly a parabola in the square root of its mean, and the mean is
/// roughly in proportion to lambda + shift. So each time's log-likelihood is taken as a parabola in
/// u = sqrt(lambda + shift), matched at a reference lambda, and the prior as a normal in u that is
/// cut where lambda is 0. None of it depends on the current lambda.
class LevelApproximation {
 public:
  LevelApproximation(Workspace& work, std::vector<double> reference, double shift);

  /// A better reference: each time's own best lambda, where its counts outweigh `reference`.
  const std::vector<double>& refined() const { return refined_; }

  /// The same with the likelihood to a power.
  LevelApproximation flattened(double power) const;

  /// Of the times [start, end) having one level.
  double log_evidence(std::size_t start, std::size_t end) const;
  double draw(std::size_t start, std::size_t end, Random& random) const;
  /// The level as far on the other side of the mode, or 0 if there is none.
  double reflect(std::size_t start, std::size_t end, double level) const;
  /// The log of the true prior of `level`, over its approximate prior and likelihood. With the
  /// exact likelihood, this is the importance weight of a draw.
  double log_weight(std::size_t start, std::size_t end, double level) const;
  /// Roughly the posterior sd of log lambda.
  double log_spread(std::size_t start, std::size_t end) const;

 private:
  /// slope * u - precision * u^2 / 2
  struct Quadratic {
    double slope = 0, precision = 0;
  };
  Quadratic posterior(std::size_t start, std::size_t end) const;
  /// Of its exponential, over the possible u.
  double log_integral(Quadratic quadratic) const;

  Conjugate prior_;
  double shift_, lowest_;
  Quadratic normal_prior_;
  double log_prior_integral_;
  std::vector<Quadratic> sums_;
  std::vector<double> refined_;
};

}  // namespace epiweave::two_component
