#pragma once

#include <string>
#include <vector>

#include "cli/config_file.hpp"

namespace epiweave {

/// The file at this path or, if there is none, the recommended model of this name.
ConfigFile load_config(const std::string& path_or_name);

/// Whether a file says just what the recommended model of this name does.
bool is_named_config(const ConfigFile& file, std::string_view name);

/// `forecast` once named the model that is now `endemic-epidemic`. Whether a command with it is
/// one for that model: it has an option or a parameter that only that takes, or resumes such a fit.
bool means_endemic_epidemic(const Options& options);

/// `network` has gained options. This switches off in `typed` those that the run which a command
/// resumes or starts from lacks, and those that `--unit-overdispersion`, or any choice about
/// lambda's prior or value, overrules. `merged` is `typed` over the config files.
void keep_earlier_network(const Options& merged, Options& typed, std::vector<std::string>& notes);

/// The recommended models, as "network, forecast, germany".
std::string config_names();

}  // namespace epiweave
