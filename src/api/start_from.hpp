#pragma once

// `--start-from`: a fit whose chains begin where those of an earlier fit ended.

#include "families/family.hpp"
#include "run/fit.hpp"

namespace epiweave {

/// Sets `job.starts` from the fit that `options` name, for `chains` chains of `job.model`, and
/// returns the warm-up that they need. Throws an InputError if that fit is of another model.
std::size_t start_from_fit(const Options& options, const ModelFamily& family, std::size_t chains,
                           FitJob& job, Progress& progress);

}  // namespace epiweave
