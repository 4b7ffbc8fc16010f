#include <algorithm>
#include <sstream>

#include "base/error.hpp"
#include "cli/command_line.hpp"
#include "cli/open_result.hpp"
#include "epiweave/epiweave.hpp"
#include "run/world.hpp"
#include "summary/summary.hpp"

namespace epiweave {
namespace {

/// InputError is not exported, so a caller could not catch it by name.
template <class Work>
auto with_public_errors(Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw v1::Error(error.what());
  }
}

}  // namespace

inline namespace v1 {

std::string version() {
  return EPIWEAVE_VERSION;
}

void fit(const std::vector<std::string>& words) {
  with_public_errors([&] {
    const std::vector<Command> commands = all_commands();
    const Command& command = *std::ranges::find(commands, "fit", &Command::name);
    CommandLine line = parse_command_line(command, words);
    // To meet a deadline the command may leave a thread running, and count on the process to end.
    if (line.options.has("max-time")) line.options.reject("max-time", "only the program has it");
    World world;
    command.run({std::move(line.options), std::move(line.arguments), world});
  });
}

struct FitResult::Contents {
  Result result;
  FitSummary summary;
  std::vector<ParameterSummary> parameters;

  explicit Contents(const std::string& path)
      : result(open_result(path)), summary(summarise(result)) {
    for (const Parameter& parameter : summary.parameters) {
      const Estimate& e = parameter.estimate;
      parameters.push_back({parameter.name, e.mean, e.sd, e.median, e.hpd_low, e.hpd_high,
                            e.mcse_mean, e.mixing.ess_bulk, e.ess_tail, e.mixing.rhat});
    }
  }
};

FitResult::FitResult(const std::string& path)
    : contents_(with_public_errors([&] { return std::make_shared<const Contents>(path); })) {}

bool FitResult::converged() const {
  return contents_->summary.verdict.converged;
}

const std::vector<ParameterSummary>& FitResult::parameters() const {
  return contents_->parameters;
}

std::string FitResult::summary_json() const {
  std::ostringstream json;
  print_summary_json(json, contents_->summary);
  return json.str();
}

std::vector<std::vector<double>> FitResult::draws(const std::string& name) const {
  return with_public_errors([&] {
    const Result& result = contents_->result;
    std::size_t place = 0;
    for (const Variable& variable : result.layout().variables) {
      for (std::size_t element = 0; element < variable.size; ++element, ++place) {
        if (variable.element_name(element) == name) return result.trace(place);
      }
    }
    fail_input("{} has no draws of '{}'", result.path(), name);
  });
}

}  // namespace v1
}  // namespace epiweave
