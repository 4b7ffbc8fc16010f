#include "cli/command.hpp"

namespace epiweave {

// Sampling.

// Results.

// Input.

// Networks.

std::vector<Command> all_commands() {
  return {
      // Sampling.

      // Results.

      // Input.

      // Networks.
  };
}

}  // namespace epiweave
