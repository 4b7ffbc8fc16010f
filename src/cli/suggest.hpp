#pragma once

#include <string>
#include <vector>

namespace epiweave {

/// " Did you mean X?" for the name that `typed` most resembles, or nothing if none is close.
std::string suggestion(const std::string& typed, const std::vector<std::string>& names);

}  // namespace epiweave
