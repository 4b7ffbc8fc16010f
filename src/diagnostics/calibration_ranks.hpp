#pragma once

// Scoring one replicate. `jitter` is a uniform draw, which breaks ties and spreads a rank over its
// cell. So the scaled rank of a discrete or constant quantity is exactly uniform too, and the
// coverage that follows from it is exactly nominal.

#include "diagnostics/calibration_record.hpp"
#include "diagnostics/convergence.hpp"

namespace epiweave {

QuantityScore score_quantity(const ChainDraws& chains, double truth, double jitter);

using EdgeSet = std::vector<std::uint32_t>;

/// The edges of one replicate depend on each other, so a replicate gives one rank, and not one
/// trial per pair. The first half of each chain estimates the probabilities. If they are right,
/// the true graph agrees with them as well as a graph from the second half does.
EdgeScore score_edges(const std::vector<std::vector<EdgeSet>>& chains, const EdgeSet& truth,
                      std::size_t pairs, double jitter);

}  // namespace epiweave
