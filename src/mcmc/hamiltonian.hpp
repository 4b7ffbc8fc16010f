#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "mcmc/arrow_metric.hpp"
#include "mcmc/random.hpp"
#include "mcmc/stage.hpp"

namespace epiweave {

/// Hamiltonian Monte Carlo (Neal 2011) for a target whose information matrix is known roughly.
/// Under that metric the target is near a standard normal, whose orbits all take the time 2 pi, so
/// a path of two or three steps does what NUTS would search for. Paths run for a random time that
/// is mostly past a quarter orbit, which overrelaxes the Gibbs sweep that they are part of.
class Hamiltonian {
 public:
  /// Returns the log density and stores its gradient.
  using Density = std::function<double(std::span<const double> x, std::span<double> gradient)>;

  /// Paths take at least `shortest` times pi. Nearer 1, means mix faster and spreads more slowly.
  explicit Hamiltonian(double shortest = 0.45) : shortest_(shortest) {}

  /// Returns whether `x` moved. If so, the last call of `density` was at the new `x`.
  bool step(std::vector<double>& x, const Density& density, const Whitening& metric,
            const Stage& stage, Random& random);

  MoveTally tally(std::string name) const { return {std::move(name), proposed_, accepted_}; }
  template <class Archive>
  void archive(Archive& archive) {
    archive(step_size_, proposed_, accepted_);
  }

 private:
  double shortest_;
  double step_size_ = 0.5;
  double proposed_ = 0, accepted_ = 0;
};

/// One step of Fisher scoring, halved until it gains. It does not keep the target: for warm-up.
void climb(std::vector<double>& x, const Hamiltonian::Density& density, const ArrowMetric& metric);

/// Minus the derivative of `gradient` at `x`, by central differences, into a matrix of the given
/// shape. Blocks do not interact, so one difference serves the same coordinate of them all.
void differentiate(std::vector<double> x, const Hamiltonian::Density& gradient,
                   ArrowMatrix& information);

}  // namespace epiweave
