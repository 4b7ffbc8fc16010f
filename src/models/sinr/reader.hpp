#pragma once

#include "models/sinr/outbreak.hpp"

namespace epiweave::sinr {

/// Reads and checks the table of houses.
Houses read_houses(const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave::sinr
