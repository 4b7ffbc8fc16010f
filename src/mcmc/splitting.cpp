#include "mcmc/splitting.hpp"

#include <cmath>

namespace epiweave {

ThreeStageStep::ThreeStageStep(double time) {
  // The outer kick is between those of least error and of widest use. The drift that goes with it
  // keeps the step stable for frequencies up to 4.6 / time.
  constexpr double kKick = 0.114, kDrift = (1 - 2 * kKick) / (4 - 12 * kKick);
  kicks = {kKick * time, (0.5 - kKick) * time, (0.5 - kKick) * time, kKick * time};
  drifts = {kDrift * time, (1 - 2 * kDrift) * time, kDrift * time};

  // A unit oscillator's orbit is now an ellipse. Trading kicks against drifts makes it a circle.
  const auto orbit = [&](double position, double momentum) {
    for (std::size_t k = 0; k < drifts.size(); ++k) {
      momentum -= kicks[k] * position;
      position += drifts[k] * momentum;
    }
    return std::array{position, momentum - kicks.back() * position};
  };
  const double ratio = std::sqrt(-orbit(0, 1)[0] / orbit(1, 0)[1]);
  for (double& kick : kicks) kick *= ratio;
  for (double& drift : drifts) drift /= ratio;
}

}  // namespace epiweave
