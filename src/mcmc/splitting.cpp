#include "mcmc/splitting.hpp"

#include <array>
#include <cmath>

namespace epiweave {

SplittingStep SplittingStep::three_stage(double time) {
  // The outer kick is between those of least error and of widest use. The drift that goes with it
  // keeps the step stable for frequencies up to 4.6 / time.
  constexpr double kKick = 0.114, kDrift = (1 - 2 * kKick) / (4 - 12 * kKick);
  std::vector<Kick> kicks{
      {kKick * time}, {(0.5 - kKick) * time}, {(0.5 - kKick) * time}, {kKick * time}};
  std::vector<double> drifts{kDrift * time, (1 - 2 * kDrift) * time, kDrift * time};

  // A unit oscillator's orbit is now an ellipse. Trading kicks against drifts makes it a circle.
  const auto orbit = [&](double position, double momentum) {
    for (std::size_t k = 0; k < drifts.size(); ++k) {
      momentum -= kicks[k].time * position;
      position += drifts[k] * momentum;
    }
    return std::array{position, momentum - kicks.back().time * position};
  };
  const double ratio = std::sqrt(-orbit(0, 1)[0] / orbit(1, 0)[1]);
  for (Kick& kick : kicks) kick.time *= ratio;
  for (double& drift : drifts) drift /= ratio;
  return {std::move(kicks), std::move(drifts)};
}

SplittingStep SplittingStep::force_gradient(double time) {
  return {{{time / 6}, {2 * time / 3, time * time / 24}, {time / 6}}, {time / 2, time / 2}};
}

}  // namespace epiweave
