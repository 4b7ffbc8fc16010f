#pragma once

// Whether a saved run is the one that is being asked for, and if not, what changed.

#include <string>
#include <vector>

#include "base/options.hpp"
#include "base/tree.hpp"

namespace epiweave {

/// Takes from `saved` each of these options that the user did not give.
void inherit_options(Options& options, const Options& saved, const std::vector<OptionSpec>& specs);
/// Takes `--draws` or the targets from `saved`, as far as the user gave nothing in their place.
void inherit_length(Options& options, const Options& saved);

/// Such as "--family was poisson and is now negbin". Spelling and order do not count, and with
/// `files_compared` neither do the names of files.
std::vector<std::string> option_differences(const Options& saved, const Options& now,
                                            const std::vector<OptionSpec>& specs,
                                            bool files_compared);
/// Such as "counts at time 12, unit B was 3 and is now 4".
std::vector<std::string> data_differences(const Tree& saved, const Tree& now);

/// Throws an InputError that lists the differences, if there are any.
void refuse_changed_run(const std::string& path, const std::vector<std::string>& differences);

}  // namespace epiweave
