#pragma once

#include <array>
#include <span>

#include "models/two_component/move.hpp"

namespace epiweave::two_component {

/// A small change to the graph, as the neighbours that each unit gains and loses.
class GraphChange {
 public:
  static constexpr int kNone = UnitChange::kNone;

  static GraphChange add(int a, int b) { return {{{{a, b, kNone}, {b, a, kNone}}}, 2}; }
  static GraphChange remove(int a, int b) { return {{{{a, kNone, b}, {b, kNone, a}}}, 2}; }
  /// a-b becomes a-c.
  static GraphChange rewire(int a, int b, int c) {
    return {{{{a, c, b}, {b, kNone, a}, {c, a, kNone}}}, 3};
  }
  /// a-b and c-d become a-c and b-d, which keeps every degree.
  static GraphChange swap(int a, int b, int c, int d) {
    return {{{{a, c, b}, {b, d, a}, {c, a, d}, {d, b, c}}}, 4};
  }

  std::span<UnitChange> units() { return {units_.data(), size_}; }

  /// The exact gain in log-likelihood, from only the units that change. `fit_of` gives their
  /// present fits.
  template <class FitOf>
  double gain(const Likelihood& likelihood, FitOf fit_of) {
    double sum = 0;
    for (UnitChange& change : units()) {
      likelihood.evaluate(change);
      sum += change.fit - fit_of(change.unit);
    }
    return likelihood.power() * sum;
  }

 private:
  GraphChange(const std::array<UnitChange, 4>& units, std::size_t size)
      : units_(units), size_(size) {}

  std::array<UnitChange, 4> units_;
  std::size_t size_;
};

}  // namespace epiweave::two_component
