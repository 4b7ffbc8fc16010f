#include "cli/command.hpp"

namespace epiweave {

// Sampling.
Command fit_command();
Command simulate_command();
Command calibrate_command();
Command merge_command();
Command replicate_command();
Command backtest_command();

// Results.
Command summary_command();
Command export_command();
Command forecast_command();
Command report_command();
Command compare_command();

// Input.
Command inspect_command();

// Networks.
Command graph_generate_command();
Command graph_stats_command();
Command graph_compare_command();
Command graph_false_contagion_command();
Command graph_echo_chambers_command();
Command matrix_command();

// Decisions, sequences and messages.
Command intervene_command();
Command tree_command();
Command text_command();

std::vector<Command> all_commands() {
  return {
      // Sampling.
      fit_command(),
      simulate_command(),
      calibrate_command(),
      merge_command(),
      replicate_command(),
      backtest_command(),

      // Results.
      summary_command(),
      export_command(),
      forecast_command(),
      report_command(),
      compare_command(),

      // Input.
      inspect_command(),

      // Networks.
      graph_generate_command(),
      graph_stats_command(),
      graph_compare_command(),
      graph_false_contagion_command(),
      graph_echo_chambers_command(),
      matrix_command(),

      // Decisions, sequences and messages.
      intervene_command(),
      tree_command(),
      text_command(),
  };
}

}  // namespace epiweave
