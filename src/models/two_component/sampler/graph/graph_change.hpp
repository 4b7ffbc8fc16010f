#pragma once

// Small changes to the graph, as the neighbours that each unit gains and loses.

#include <array>
#include <span>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

inline std::array<UnitChange, 2> addition(int a, int b) {
  return {{{a, {b}, {}}, {b, {a}, {}}}};
}
inline std::array<UnitChange, 2> deletion(int a, int b) {
  return {{{a, {}, {b}}, {b, {}, {a}}}};
}
/// a-b becomes a-c.
inline std::array<UnitChange, 3> rewiring(int a, int b, int c) {
  return {{{a, {c}, {b}}, {b, {}, {a}}, {c, {a}, {}}}};
}
/// a-b and c-d become a-c and b-d, which keeps every degree.
inline std::array<UnitChange, 4> swapping(int a, int b, int c, int d) {
  return {{{a, {c}, {b}}, {b, {d}, {a}}, {c, {a}, {d}}, {d, {b}, {c}}}};
}

/// The gain in log-likelihood of these changes, with all else as it is. Threads may call it for
/// distinct units, once the likelihood's `fits` is up to date.
inline double exact_gain(const Likelihood& likelihood, std::span<UnitChange> changes) {
  double gain = 0;
  for (UnitChange& change : changes) {
    likelihood.evaluate(change);
    gain += change.fit - likelihood.fits()[change.unit];
  }
  return likelihood.power() * gain;
}

}  // namespace epiweave::two_component
