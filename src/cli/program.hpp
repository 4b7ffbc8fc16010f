#pragma once

#include <string>
#include <vector>

namespace epiweave {

class World;

/// The whole executable: runs the command that `words` spell, and returns the exit status.
int run_program(const std::vector<std::string>& words, World (*join)());

}  // namespace epiweave
