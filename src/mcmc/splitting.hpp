#pragma once

#include <vector>

namespace epiweave {

/// One step of a splitting integrator for Hamiltonian dynamics: kicks, with a drift between each
/// two. The lengths read the same backwards, so it is reversible. Either kind costs three
/// gradients, and in many dimensions has far less error than three leapfrog steps.
struct SplittingStep {
  struct Kick {
    double time = 0;
    /// The force is taken not at the position, but this multiple of the acceleration away from it.
    /// It still depends on the position alone, so the kick keeps volume.
    double offset = 0;
  };

  /// Of second order (Blanes, Casas and Sanz-Serna 2014), and stable for frequencies up to
  /// 4.6 / time. It keeps the energy of a standard normal target exactly.
  static SplittingStep three_stage(double time);
  /// Of fourth order (Chin 1997), with the gradient of the force from a difference (Yin and
  /// Mawhinney 2011). It is stable for frequencies up to 3.4 / time.
  static SplittingStep force_gradient(double time);

  static constexpr double kLongest = 2.1;

  std::vector<Kick> kicks;
  std::vector<double> drifts;
};

}  // namespace epiweave
