#pragma once

#include <string>
#include <vector>

namespace epiweave {

/// The whole executable: runs the command that `words` spell, and returns the exit status.
int run_program(const std::vector<std::string>& words);

}  // namespace epiweave
