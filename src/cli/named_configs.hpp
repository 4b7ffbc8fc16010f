#pragma once

#include <string>

#include "cli/config_file.hpp"

namespace epiweave {

/// The file at this path or, if there is none, the recommended model of this name.
ConfigFile load_config(const std::string& path_or_name);

/// Whether a file says just what the recommended model of this name does.
bool is_named_config(const ConfigFile& file, std::string_view name);

/// `forecast` once named the model that is now `endemic-epidemic`. Whether a command with it is
/// one for that model: it has an option or a parameter that only that takes, or resumes such a fit.
bool means_endemic_epidemic(const Options& options);

/// `network` once lacked `--size-scaling`. Whether a command resumes a run without it, or else
/// starts from one.
bool continues_unscaled_run(const Options& options);

/// The recommended models, as "network, forecast, germany".
std::string config_names();

}  // namespace epiweave
