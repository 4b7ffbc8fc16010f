#pragma once

#include "base/options.hpp"
#include "models/sinr/outbreak.hpp"

namespace epiweave::sinr {

Houses read_houses(const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave::sinr
