#pragma once

// Small changes to the graph, as the neighbours that each unit gains and loses.

#include <array>
#include <span>

#include "models/two_component/move.hpp"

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

/// The exact gain in log-likelihood, from only the units that change. `fit_of` gives their present
/// fits.
template <class FitOf>
double exact_gain(const Likelihood& likelihood, std::span<UnitChange> changes, FitOf fit_of) {
  double sum = 0;
  for (UnitChange& change : changes) {
    likelihood.evaluate(change);
    sum += change.fit - fit_of(change.unit);
  }
  return likelihood.power() * sum;
}

}  // namespace epiweave::two_component
