#pragma once

#include "run/progress.hpp"
#include "run/stopping.hpp"
#include "run/study_file.hpp"

namespace epiweave {

/// Hands `tasks` to whichever thread of any rank is free, adds their scores to `study`, and saves
/// it at `out` as it goes. False if it stopped early, which drops the replicates in hand.
bool run_study(World& world, const Catalogue& catalogue, Study& study,
               const std::vector<ReplicateTask>& tasks, const Limits& limits, const OutputFile& out,
               Progress& progress);

/// The other ranks' side. Returns the message that ended it.
Message serve_replicates(World& world, const Catalogue& catalogue);

}  // namespace epiweave
