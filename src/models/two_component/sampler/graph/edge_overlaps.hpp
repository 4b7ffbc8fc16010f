#pragma once

// The part of the surrogate likelihood that two edges of one unit share.
//
// Beyond their levels, two neighbours' series overlap a little, by chance or by shape, and a unit
// that has one gains less from the other. An overlap is a weighted product of the two series. The
// weights have nearly the same shape in time for every unit, so one table serves them all.
//
// The surrogate's scores were measured beside the neighbours that warm-up saw, and so hold the
// usual overlap already. Only the excess over that counts.

#include <cstdint>
#include <span>
#include <vector>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

class EdgeOverlaps {
 public:
  /// With every overlap 0, unless `table` is that of an earlier object.
  explicit EdgeOverlaps(std::size_t units = 0, std::vector<std::int16_t> table = {});

  /// The overlap of a and b becomes the sum over time of `weights` times both their series, less
  /// `common` times both their `levels`. The usual ones move towards the graph's, by `weight`.
  void measure(const Workspace& work, std::span<const double> weights,
               std::span<const double> levels, double common, double weight);

  /// Of `other` with those of `neighbours` that are not itself.
  int sum(std::span<const int> neighbours, int other) const {
    int total = 0;
    for (const int neighbour : neighbours) total += table_[neighbour * units_ + other];
    return total;
  }
  /// What warm-up saw of that sum, for the neighbours of `unit`.
  int usual(int unit, int other) const { return table_[(units_ + unit) * units_ + other]; }

  const std::vector<std::int16_t>& table() const { return table_; }

 private:
  std::size_t units_;
  std::vector<std::int16_t> table_;  ///< The overlaps, and then the usual sums.
};

}  // namespace epiweave::two_component
