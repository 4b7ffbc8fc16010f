#pragma once

#include <string>

#include "cli/config_file.hpp"

namespace epiweave {

/// The file at this path or, if there is none, the recommended model of this name.
ConfigFile load_config(const std::string& path_or_name);

/// The recommended models, as "network, forecast, germany".
std::string config_names();

}  // namespace epiweave
