#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

class ModelFamily;
class World;

enum ExitStatus : std::uint8_t { kDone = 0, kFailed = 1, kBadInput = 2, kResumable = 75 };

/// What the user asked for.
struct Invocation {
  /// From the command line and `--config`, with the defaults of their specs filled in.
  Options options;
  std::vector<std::string> arguments;
  /// The other ranks, for a command that has work for them. Commands run on rank 0 alone.
  World& world;
};

/// One command. Each has a file of its own and a line in commands.cpp.
struct Command {
  std::string name;     ///< One word, or two as in "graph stats".
  std::string summary;  ///< One line, for the list of commands.
  /// Positional arguments, such as {"RUN.h5"}. The last may be optional, "[FILE]", or repeated,
  /// "FILE...". Their number is checked before `run`.
  std::vector<std::string> arguments{};
  std::string description{};  ///< Paragraphs for `--help`, which wraps them.
  std::vector<std::string> examples{};
  /// All but `--help` and `--config`, which every command has.
  std::vector<OptionSpec> options{};
  /// If set, the command takes `--model`, and these options of the chosen family.
  std::function<std::vector<OptionSpec>(const ModelFamily&)> family_options{};
  /// Writes to std::cout, which is checked afterwards. Throws InputError for bad input.
  std::function<ExitStatus(const Invocation&)> run{};
};

std::vector<Command> all_commands();

}  // namespace epiweave
