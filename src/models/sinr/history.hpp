#pragma once

#include "base/archive.hpp"
#include "models/sinr/outbreak.hpp"

namespace epiweave::sinr {

/// When each case was infected, and the two totals through which that enters the likelihood:
///
///     log L = (cases - 1) log(beta) + log_pressure - beta * exposure.
///
/// The pressure on a case is the summed weight of the cases that are infectious as it is infected.
/// The index case is simply the earliest, and has none. Exposure is weight times time, summed over
/// the pairs of an infectious and a susceptible house.
class History {
 public:
  /// What moving one infection would do.
  struct Change {
    std::size_t which = 0;
    double time = 0;
    std::size_t rank = 0;
    int near_sources = 0, sources = 0;
    bool possible = false;
    double log_pressure = 0, exposure = 0;  ///< The differences.
  };

  explicit History(const Outbreak& outbreak);

  /// Sets every time. It sweeps through the events in order, and counts neighbours 64 at a time.
  void assign(std::span<const double> infected);
  /// Takes time in proportion to the events between the old time and the new, so O(cases) at
  /// most. `time` must be before the case's notification.
  Change consider(std::size_t which, double time) const;
  void apply(const Change& change);

  const std::vector<double>& infected() const { return infected_; }
  std::size_t index_case() const { return order_.front(); }
  /// -infinity unless every case but the first has a source.
  double log_pressure() const { return log_pressure_; }
  double exposure() const { return exposure_; }

  void archive(Archive& archive) {
    archive(infected_, order_, rank_, near_sources_, sources_, near_later_, log_pressure_,
            exposure_);
  }

 private:
  void sort();

  const Outbreak* outbreak_;
  std::vector<double> infected_;
  std::vector<std::size_t> order_, rank_;  ///< Cases by time of infection, and the inverse.
  // Counts, which unlike sums of weights gather no rounding error.
  std::vector<int> near_sources_, sources_, near_later_;
  double log_pressure_ = 0, exposure_ = 0;
};

}  // namespace epiweave::sinr
