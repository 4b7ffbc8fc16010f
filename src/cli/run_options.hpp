#pragma once

// What the commands that sample have in common.

#include "api/catalogue.hpp"
#include "api/fitting.hpp"
#include "cli/command.hpp"
#include "cli/console_progress.hpp"
#include "families/option_words.hpp"
#include "run/stopping.hpp"
#include "store/output_file.hpp"

namespace epiweave {

OptionSpec seed_option();
/// `--warmup`, `--draws`, `--thin`, `--target-ess`, `--max-rhat` and `--max-draws`.
std::vector<OptionSpec> length_options();
/// `--threads`, `--max-time`, `--checkpoint-every`, `--resume`, `--force` and `--quiet`.
std::vector<OptionSpec> limit_options();

/// Also warns of a launch that wastes cores.
Limits read_limits(const Invocation& invocation, Progress& progress);

/// For a command that has `--force` and no `--resume`.
void refuse_overwrite(const OutputFile& out, const Options& options);
/// Tells the user how to go on.
ExitStatus stopped_early(const OutputFile& out, Progress& progress);

}  // namespace epiweave
