#pragma once

#include <array>

namespace epiweave {

/// One step of a three-stage splitting integrator for Hamiltonian dynamics (Blanes, Casas and
/// Sanz-Serna 2014): four kicks, with a drift between each two. It costs three leapfrog steps, and
/// in many dimensions has far less error. The lengths read the same backwards, so it is reversible.
struct ThreeStageStep {
  /// It takes `time`, at most kLongest, and keeps the energy of a standard normal target exactly.
  explicit ThreeStageStep(double time);

  static constexpr double kLongest = 2.1;

  std::array<double, 4> kicks{};
  std::array<double, 3> drifts{};
};

}  // namespace epiweave
