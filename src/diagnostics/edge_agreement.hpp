#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace epiweave {

/// How far the chains' own edge probabilities lie apart.
struct EdgeAgreement {
  /// Two estimates of one probability that differ by more than this are in dispute.
  static constexpr double kDisputedGap = 0.25;

  double correlation = NAN;  ///< Between the two chains that agree least.
  double largest_difference = 0;
  std::size_t disputed = 0;

  /// Whether the chains disagree too much to have converged.
  bool fails() const;
  /// Whether one chain nearly always has an edge that another nearly never has.
  bool opposed() const;
};

/// How often each chain has linked each pair.
class EdgeCounts {
 public:
  EdgeCounts(std::size_t chains, std::size_t pairs)
      : counts_(chains, std::vector<std::uint32_t>(pairs)) {}

  void add(std::size_t chain, std::span<const std::uint32_t> pairs) {
    for (const std::uint32_t pair : pairs) ++counts_[chain][pair];
  }
  const std::vector<std::vector<std::uint32_t>>& by_chain() const { return counts_; }
  /// Once every chain has added `draws` graphs.
  EdgeAgreement agreement(std::size_t draws) const;

 private:
  std::vector<std::vector<std::uint32_t>> counts_;
};

}  // namespace epiweave
