#pragma once

// Where edge moves spend their proposals: on the pairs that warm-up saw linked. Frozen afterwards.

#include <cstdint>
#include <span>
#include <vector>

#include "models/two_component/sampler/graph/edge_surrogate.hpp"

namespace epiweave::two_component {

/// For each unit, a distribution over the others. Weights are rounded to whole slots of a table,
/// so a draw is one look-up and its probability is known exactly.
class NeighbourProposal {
 public:
  explicit NeighbourProposal(std::size_t units = 0);

  void fill(std::size_t unit, std::span<const double> weights);
  /// May return `unit` itself.
  int draw(int unit, Random& random) const {
    const std::uint64_t bits = random(), high = bits >> 32;
    const std::uint64_t anyone = (high * units_) >> 32;
    const std::uint64_t slot = slots_[unit * size_ + ((high * size_) >> 32)];
    return static_cast<int>(bits % tuning::kUniformEvery == 0 ? anyone : slot);
  }
  double log_probability(int unit, int other) const {
    return log_of_count_[counts_[unit * units_ + other]];
  }

  void archive(Archive& archive) { archive(slots_, counts_); }

 private:
  std::size_t units_, size_;
  std::vector<std::uint16_t> slots_;
  std::vector<std::uint8_t> counts_;
  std::vector<double> log_of_count_;
};

class EdgeProposals {
 public:
  explicit EdgeProposals(std::size_t units = 0);

  /// Counts one graph of warm-up.
  void observe(const Graph& graph);
  /// Moves the proposals towards what was observed since the last call, by `weight`. Pairs that
  /// went unseen are weighed by their estimated odds to the power `trust`.
  void learn(const Workspace& work, const EdgeSurrogate& surrogate, double weight, double trust);
  /// Frees what only learning needs.
  void freeze() { frequencies_ = recent_ = std::vector<float>(); }

  /// Likely neighbours.
  const NeighbourProposal& likely() const { return likely_; }
  double typical_degree(int unit) const { return degrees_[unit]; }

  void archive(Archive& archive);

 private:
  NeighbourProposal likely_;
  std::vector<double> degrees_;
  std::vector<float> frequencies_, recent_;  ///< By pair_index.
  std::vector<double> recent_degrees_;
  double observed_ = 0;
};

}  // namespace epiweave::two_component
