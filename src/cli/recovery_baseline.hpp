#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "base/tree.hpp"

namespace epiweave {

/// How well distance and population pick out known edges, with no counts.
struct RecoveryBaseline {
  std::string method;  ///< What pairs are ranked by, in words.
  double auc = 0;
  double average_precision = 0;
};

/// Ranks pairs by (product of populations)^w / distance, with the w among 0, 1/4, 1/2 and 1 that
/// has the best AUC: a fit should beat them all. Nothing if a fit's `data` have neither distances
/// nor populations, or the AUC is undefined. `known` holds pair indices.
std::optional<RecoveryBaseline> recovery_baseline(const Tree& data,
                                                  std::span<const std::uint32_t> known);

}  // namespace epiweave
