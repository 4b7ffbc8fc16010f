#pragma once

// Why chains disagree, where the cause is one that more draws would mend slowly or never.

#include <optional>

#include "diagnostics/convergence.hpp"

namespace epiweave {

/// Above this R-hat, chains differ more from each other than within themselves.
inline constexpr double kFarRhat = 1.5;
/// Chains that have not traded modes in this many draws are taken never to do so.
inline constexpr std::size_t kDrawsToTradeModes = 1000;

/// Two groups of chains, each of which stays at a level of its own.
struct Modes {
  std::vector<std::size_t> few;  ///< The chains of the smaller group, in order.
  double few_mean = 0, rest_mean = 0;
};

/// Present if each chain mixes well by itself and keeps its level, yet the levels have a gap that
/// neither the chains' spread nor their wandering explains. Slow or drifting chains have none.
std::optional<Modes> separate_modes(const ChainDraws& chains);

ChainDraws later_half(const ChainDraws& chains);
/// Whether the early draws are unlike the later ones, as when warm-up ended too soon. The arguments
/// are of all draws and of their later half.
bool settled_late(const Mixing& all, const Mixing& later);

}  // namespace epiweave
