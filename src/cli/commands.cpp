#include "cli/command.hpp"

namespace epiweave {

// Sampling.
Command fit_command();
Command simulate_command();

// Results.

// Input.

// Networks.

std::vector<Command> all_commands() {
  return {
      // Sampling.
      fit_command(), simulate_command(),

      // Results.

      // Input.

      // Networks.
  };
}

}  // namespace epiweave
