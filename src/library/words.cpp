// The library's functions that take the command line's words, and so stand on its parser.

#include <algorithm>

#include "api/library_fit.hpp"
#include "base/error.hpp"
#include "cli/command_line.hpp"
#include "run/world.hpp"

namespace epiweave {
namespace {

Command find_fit_command() {
  const std::vector<Command> commands = all_commands();
  return *std::ranges::find(commands, "fit", &Command::name);
}

Options parse_keywords(const Keywords& keywords, const FitControl& control) {
  std::vector<std::string> words;
  // The model of a resumed run is found in its file.
  if (!control.out.empty()) words.push_back("--out=" + control.out);
  if (control.resume) words.emplace_back("--resume");
  for (auto [name, value] : keywords) {
    std::ranges::replace(name, '_', '-');
    if (value.empty()) reject_setting(name, "it needs a value");
    words.push_back(fmt::format("--{}={}", name, value));
  }
  return parse_command_line(find_fit_command(), words).options;
}

}  // namespace

void v1::fit(const std::vector<std::string>& words) {
  const Command command = find_fit_command();
  CommandLine line = parse_command_line(command, words);
  // To meet a deadline the command may leave a thread running, and count on the process to end.
  if (line.options.has("max-time")) line.options.reject("max-time", "only the program has it");
  World world;
  command.run({std::move(line.options), std::move(line.arguments), world});
}

FitResult v1::fit_keywords(const Keywords& keywords, const FitControl& control) {
  return fit_options(parse_keywords(keywords, control), nullptr, control);
}

FitResult v1::fit_keywords(const FitData& data, const Keywords& keywords,
                           const FitControl& control) {
  return fit_options(parse_keywords(keywords, control), &data, control);
}

}  // namespace epiweave
