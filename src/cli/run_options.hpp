#pragma once

// What the commands that sample have in common.

#include "cli/command.hpp"
#include "run/progress.hpp"
#include "run/stopping.hpp"
#include "store/output_file.hpp"

namespace epiweave {

std::vector<OptionSpec> concatenate(std::initializer_list<std::vector<OptionSpec>> lists);

OptionSpec seed_option();
/// `--warmup`, `--draws`, `--thin`, `--target-ess`, `--max-rhat` and `--max-draws`.
std::vector<OptionSpec> length_options();
/// `--threads`, `--max-time`, `--checkpoint-every`, `--resume`, `--force` and `--quiet`.
std::vector<OptionSpec> limit_options();

/// `--draws` and a target exclude each other: the command line's beats a config file's.
void settle_length(Options& options);
/// Also warns of a launch that wastes cores.
Limits read_limits(const Invocation& invocation, Progress& progress);

/// Throws an InputError if `path` is a file that the options of `specs` read.
void refuse_input_as_output(const std::string& path, const Options& options,
                            const std::vector<OptionSpec>& specs);
/// For a command that has `--force` and no `--resume`.
void refuse_overwrite(const OutputFile& out, const Options& options);
/// Applies `--resume` and `--force`, and removes them. True if there is a run to go on with.
bool claim_output(const OutputFile& out, Options& options, Progress& progress);
/// Tells the user how to go on.
ExitStatus stopped_early(const OutputFile& out, Progress& progress);

}  // namespace epiweave
