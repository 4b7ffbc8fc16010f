#pragma once

// Acting on a few places, chosen well or at random.

#include <cstdint>
#include <span>
#include <vector>

#include "graph/perron.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

struct PlaceAction {
  enum class Kind : std::uint8_t {
    kVaccinate,  ///< Prevents cases in the place, whatever their source.
    kClose,      ///< Prevents spread into and out of it, and leaves that within it.
  };
  Kind kind = Kind::kVaccinate;
  double effect = 1;  ///< The share that is prevented.
};

SparseMatrix with_action(SparseMatrix matrix, const PlaceAction& action,
                         std::span<const int> places);

/// Growth rates by draw, or for `random` by pairing of a draw with a random set.
struct TargetingOutcome {
  std::vector<int> places;                ///< The best, in the order chosen.
  std::vector<std::vector<double>> best;  ///< With the first k + 1 of them.
  /// With those that have the most spread to and from others.
  std::vector<double> most_linked;
  std::vector<double> random;
  double random_worse = 0;  ///< The share of pairings in which the random set leaves more growth.
};

/// Chooses greedily on the mean of `draws`, since one choice must serve whichever is true, and
/// then judges on each. `count` is from 1 to the size of the matrices.
TargetingOutcome target_places(std::span<const SparseMatrix> draws, const PlaceAction& action,
                               int count, std::size_t random_sets, Random& random);

}  // namespace epiweave
