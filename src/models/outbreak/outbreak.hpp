#pragma once

#include <cmath>
#include <vector>

namespace epiweave {

/// One simulated outbreak. Time is in generations for a branching process.
struct OutbreakRun {
  double size = 0;      ///< Everybody who was infected, the first cases included.
  double duration = 0;  ///< When nobody was infectious any more, or the simulation stopped.
  double peak = 0;      ///< The most who were infectious at once.
  double peak_time = 0;
  bool extinct = false;   ///< It died out without taking off.
  bool finished = false;  ///< False if a limit stopped it, so that `size` is a lower bound.

  bool operator==(const OutbreakRun&) const = default;
  template <class Archive>
  void archive(Archive& archive) {
    archive(size, duration, peak, peak_time, extinct, finished);
  }
};

/// A Monte Carlo mean. NaN where there are too few replicates.
struct SimulatedMean {
  double mean = NAN;
  double se = NAN;
};

struct OutbreakSummary {
  SimulatedMean extinction;
  SimulatedMean size;
  SimulatedMean size_if_extinct;
  SimulatedMean size_if_established;
  SimulatedMean duration;
  std::size_t unfinished = 0;
};

OutbreakSummary summarise_outbreaks(const std::vector<OutbreakRun>& runs);

/// What theory expects of that summary; NaN where it gives no finite answer.
struct OutbreakTheory {
  double r0 = NAN;
  double extinction = NAN;
  double size = NAN;
  double size_if_extinct = NAN;
};

/// The least root in [0, 1] of generating(q) = q, for the generating function of a number of
/// offspring whose mean is above 1. Plain iteration would crawl when the mean is near 1.
template <class Function>
double extinction_root(const Function& generating) {
  double low = 0, high = 1;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (generating(middle) > middle ? low : high) = middle;
  }
  return low;
}

}  // namespace epiweave
