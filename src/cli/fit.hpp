#pragma once

#include "cli/command.hpp"
#include "models/model.hpp"
#include "run/progress.hpp"
#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

/// The part of `fit` that follows reading: samples, and prints the summary. `options` are resolved
/// up to the model's own lengths, and `earlier` is null unless the run is resumed.
ExitStatus fit_data(const Invocation& invocation, Options options, Tree data, const OutputFile& out,
                    std::unique_ptr<Result> earlier, Progress& progress);

}  // namespace epiweave
