#include "cli/help.hpp"

#include <fmt/format.h>

#include <ostream>

#include "base/text.hpp"
#include "cli/command_line.hpp"
#include "families/family.hpp"
#include "kernels/target.hpp"
#include "store/result.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kHelpWidth = 100;

/// Prints `lead`, then `text` wrapped in a column that starts at `indent`.
void print_wrapped(std::ostream& out, std::string lead, std::size_t indent, std::string_view text) {
  if (!lead.empty() && lead.size() + 2 > indent) {
    out << lead << '\n';
    lead.clear();
  }
  lead.resize(indent, ' ');
  for (const std::string& word : split(text, ' ')) {
    if (lead.size() > indent && lead.size() + 1 + word.size() > kHelpWidth) {
      out << lead << '\n';
      lead.assign(indent, ' ');
    }
    lead += (lead.size() > indent ? " " : "") + word;
  }
  out << lead << '\n';
}

void print_option(std::ostream& out, const OptionSpec& spec) {
  const bool many = spec.kind == OptionSpec::Kind::kPaths && !spec.placeholder.ends_with("...");
  const std::string lead =
      fmt::format("  --{}{}{}{}", spec.name, spec.placeholder.empty() ? "" : " ", spec.placeholder,
                  many ? "..." : "");
  std::string text = spec.help;
  if (!text.empty() && !text.ends_with('.')) text += '.';
  if (!spec.fallback.empty()) text += fmt::format(" Default: {}.", spec.fallback);
  print_wrapped(out, lead, 30, text);
}

}  // namespace

void print_overview(std::ostream& out, const std::vector<Command>& commands) {
  out << "Bayesian inference on infectious-disease data.\n\n"
         "Usage: epiweave COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands) {
    print_wrapped(out, "  " + command.name, 20, command.summary);
  }
  out << "\n`epiweave COMMAND --help` explains one, and `epiweave --version` names this build.\n\n"
         "Example:\n"
         "  epiweave simulate --out counts.csv\n"
         "  mpirun -np 2 epiweave fit --counts counts.csv --out run.h5\n"
         "  epiweave report run.h5 --out report.html\n\n"
         "Exit status: 0 done, 2 bad input or usage, 75 stopped early and resumable, 1 "
         "otherwise.\n";
}

void print_help(std::ostream& out, const Command& command, const ModelFamily* family) {
  std::vector<std::string> usage{"Usage: epiweave", command.name};
  usage.insert(usage.end(), command.arguments.begin(), command.arguments.end());
  out << command.summary << "\n\n" << join(usage, " ") << " [OPTIONS]\n";
  for (const std::string& paragraph : split(command.description, '\n')) {
    if (!paragraph.empty()) print_wrapped(out << '\n', "", 0, paragraph);
  }
  out << "\nOptions:\n";
  const std::size_t common = option_specs(command, nullptr).size();
  const std::vector<OptionSpec> specs = option_specs(command, family);
  for (std::size_t k = 0; k < specs.size(); ++k) {
    if (k == common && family != nullptr) {
      out << "\nOptions of --model " << family->name() << " (for another, add --model NAME):\n";
    }
    print_option(out, specs[k]);
  }
  out << (command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n");
  for (const std::string& example : command.examples) out << "  " << example << '\n';
}

void print_version(std::ostream& out) {
  out << fmt::format("epiweave {}\nvector target: {}\nresult format: {}\n", EPIWEAVE_VERSION,
                     vector_target(), kFormatVersion);
}

}  // namespace epiweave
