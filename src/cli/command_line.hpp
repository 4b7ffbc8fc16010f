#pragma once

#include "cli/command.hpp"

namespace epiweave {

struct CommandLine {
  Options options;
  std::vector<std::string> arguments;
  std::vector<std::string> notes{};  ///< On how the words were read.
};

/// The options of a command: its own, then those of `family` unless that is null.
std::vector<OptionSpec> option_specs(const Command& command, const ModelFamily* family);
/// Null if there is none of this name.
const OptionSpec* find_spec(const std::vector<OptionSpec>& specs, std::string_view name);

/// The family that `words` choose; null for a command that takes no model.
const ModelFamily* chosen_family(const Command& command, const std::vector<std::string>& words);

/// Reads the `words` that follow a command's name, and the config files that they name.
CommandLine parse_command_line(const Command& command, const std::vector<std::string>& words);

}  // namespace epiweave
