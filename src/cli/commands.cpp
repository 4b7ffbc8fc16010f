#include "cli/command.hpp"

namespace epiweave {

// Sampling.
Command fit_command();
Command simulate_command();
Command calibrate_command();
Command merge_command();
Command replicate_command();

// Results.
Command export_command();
Command forecast_command();

// Input.
Command inspect_command();

// Networks.

std::vector<Command> all_commands() {
  return {
      // Sampling.
      fit_command(), simulate_command(), calibrate_command(), merge_command(), replicate_command(),

      // Results.
      export_command(), forecast_command(),

      // Input.
      inspect_command(),

      // Networks.
  };
}

}  // namespace epiweave
