#pragma once

#include "run/world.hpp"

namespace epiweave {

/// Starts MPI only if a launcher started several ranks, because that takes a third of a second. In
/// a build without MPI, the world always has one rank.
World join_ranks();

}  // namespace epiweave
