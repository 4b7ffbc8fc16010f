#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

/// Reads a column of dates or, if the counts' `times` are numbers, of those. Returns their labels
/// in order, each once.
std::vector<std::string> read_holidays(const std::string& path,
                                       const std::vector<std::string>& times,
                                       const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave
