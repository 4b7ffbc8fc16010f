#include "cli/program.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "api/catalogue.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command_line.hpp"
#include "cli/help.hpp"
#include "cli/suggest.hpp"
#include "families/families.hpp"
#include "families/option_words.hpp"
#include "run/stopping.hpp"
#include "run/threads.hpp"
#include "run/worker.hpp"

namespace epiweave {
namespace {

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h";
}

[[noreturn]] void reject_command(const std::vector<Command>& commands,
                                 const std::vector<Command>& group,
                                 const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const Command& command : group.empty() ? commands : group) names.push_back(command.name);
  if (!group.empty()) fail_input("'{}' must be one of: {}", words[0], join(names, ", "));
  names.insert(names.end(), {"--help", "--version"});
  fail_input("'{}' is not a command.{} See `epiweave --help`.", words[0],
             suggestion(words[0], names));
}

ExitStatus dispatch(std::vector<std::string> words, World& world) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    print_overview(std::cerr, commands);
    return kBadInput;
  }
  if (words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (asks_for_help(words[0])) {
    print_overview(std::cout, commands);
    return kDone;
  }
  if (words[0] == "--version") {
    print_version(std::cout);
    return kDone;
  }

  const bool help = std::ranges::any_of(words, asks_for_help);
  std::vector<Command> group;
  for (const Command& command : commands) {
    const std::vector<std::string> name = split(command.name, ' ');
    if (name[0] != words[0]) continue;
    group.push_back(command);
    if (name.size() > words.size() || !std::equal(name.begin(), name.end(), words.begin()))
      continue;
    words.erase(words.begin(), words.begin() + std::ssize(name));
    if (help) {
      print_help(std::cout, command, chosen_family(command, words));
      return kDone;
    }
    const CommandLine line = parse_command_line(command, words);
    for (const std::string& note : line.notes) std::cerr << "Note: " << note << '\n';
    return with_origins(line.options, [&] {
      return command.run({line.options, line.arguments, world});
    });
  }
  if (!help || group.empty()) reject_command(commands, group, words);
  print_overview(std::cout, group);
  return kDone;
}

/// Such a command needs its signal handlers before MPI starts, which takes a while.
bool is_resumable(const std::vector<std::string>& words) {
  return !words.empty() && std::ranges::any_of(all_commands(), [&](const Command& command) {
    return command.name == words[0] && find_spec(command.options, "resume") != nullptr;
  });
}

/// The next file to be opened would take the number of a closed standard stream, and with it all
/// that is printed. Opened for reading, the stream still fails every write.
void hold_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

int report_error(std::string_view message, ExitStatus status) {
  std::cerr << fmt::format("epiweave: error: {}\n", message);
  return status;
}

int run_on_this_rank(const std::vector<std::string>& words, World world) {
  startable_threads(world.node().cores);  // Holds TBB to what the system allows.
  if (world.rank() != 0) {
    require_one_command(world, words);
    serve(world, catalogue());
    return kDone;
  }
  try {
    require_one_command(world, words);
    const ExitStatus status = dispatch(words, world);
    if (!std::cout.flush()) return report_error("cannot write to standard output", kFailed);
    return status;
  } catch (const InputError& error) {
    return report_error(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return report_error("out of memory", kFailed);
  } catch (const std::exception& error) {
    return report_error(error.what(), kFailed);
  }
}

}  // namespace

int run_program(const std::vector<std::string>& words, World (*join)()) {
  hold_closed_streams();
  // Past a limit on file size, a write should fail as on a full disk, and not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  if (is_resumable(words)) catch_stop_signals();
  const int status = run_on_this_rank(words, join());
  if (work_abandoned()) std::_Exit(status);
  return status;
}

}  // namespace epiweave
